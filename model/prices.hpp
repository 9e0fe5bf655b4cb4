// The least prices under which given routes are the cheapest, found from the routes alone.
//
// A route from s to request r must be as cheap as any other, so p(t) >= p(s) + c(s,r) - c(t,r)
// for every server t that could serve r, and p(t) >= M - c(t,r) if some of r is unmet. With
// p >= 0, the least solution is a longest path. There is none if a cycle of moves saves money.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// p(to) >= p(from) + gap, where `from` may be the root, at price 0.
struct PriceBound {
  ServerId from;
  ServerId to;
  Cost gap;
};

/// The bounds that these tidy, valid routes set between servers. They name no request.
std::vector<PriceBound> price_bounds(const Problem& problem, std::span<const Route> routes);

std::optional<std::vector<Cost>> least_prices(std::size_t servers, std::vector<PriceBound> bounds);

}  // namespace dts
