#pragma once

#include "apps/experiments/comparison.hpp"

namespace dts::experiments {

std::string as_text(const std::vector<Comparison>& comparisons);
std::string as_json(const std::vector<Comparison>& comparisons);

}  // namespace dts::experiments
