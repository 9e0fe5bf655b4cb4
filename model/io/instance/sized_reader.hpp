// A line of sizes, then the supplies, the demands and the costs, as courses and benchmarks have it.
#pragma once

#include <optional>

#include "model/io/instance/plain_draft.hpp"
#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

/// Nothing if the text does not open with its sizes.
std::optional<PlainDraft> read_sized(const Text& text, Separator separator,
                                     const ReadOptions& options);

}  // namespace dts::io
