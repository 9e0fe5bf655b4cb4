#pragma once

#include <vector>

#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

/// Reads a CDN's costs.csv, a matrix or a list, into a matrix with a row per site. The draft
/// gives the servers, and gets the scale.
std::vector<Cost> read_costs(const Text& text, const ReadOptions& options, Draft& draft);

}  // namespace dts::io
