#pragma once

#include "model/io/options.hpp"
#include "model/io/text.hpp"

namespace dts::io {

Draft parse_tableau(const Text& text, const ReadOptions& options);

}  // namespace dts::io
