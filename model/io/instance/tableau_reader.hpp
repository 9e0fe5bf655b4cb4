#pragma once

#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

Draft parse_tableau(const Text& text, const ReadOptions& options);

}  // namespace dts::io
