#pragma once

#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

/// Whether the first line that is not a comment is a DIMACS problem line.
bool looks_like_dimacs(const Text& text);

/// Reads an assignment, or a minimum-cost flow problem that is a transportation problem.
/// Memory follows what the file holds, never what its header claims.
Draft parse_dimacs(const Text& text);

}  // namespace dts::io
