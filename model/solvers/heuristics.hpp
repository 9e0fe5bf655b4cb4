// The two classical starts. Neither uses a missing route: what it cannot place stays unmet.
//
// Both return their routes in the order of allocation. Each allocation exhausts its server or its
// request, which is what `Basis::grant` needs to make a tree of them.
#pragma once

#include <vector>

#include "model/problem.hpp"
#include "model/solution.hpp"

namespace dts {

/// Serves the requests in order, each from the first servers that have room and a route.
std::vector<Route> northwest_corner(const Problem& problem);

/// Fills the cheapest open cell, again and again. Ties go to the first request, then server.
std::vector<Route> minimum_cost(const Problem& problem);

}  // namespace dts
