#pragma once

#include <string>
#include <vector>

#include "model/io/text/options.hpp"
#include "model/io/text/text.hpp"
#include "model/solution.hpp"

namespace dts::io {

/// A route by name, as a plan states it.
struct NamedRoute {
  std::string site;
  std::string content;
  std::string server;
  Decimal amount;
  std::size_t line = 0;
};

/// Reads a plan's JSON or CSV. Only the routes count.
std::vector<NamedRoute> parse_plan(const Text& text, const ReadOptions& options);

struct ClaimedRoutes {
  std::vector<Route> routes;            ///< Tidy.
  std::vector<std::string> violations;  ///< For routes that fit no request of the problem.
};

/// Matches names to the problem. If the plan splits requests more finely than the problem's
/// amounts are written, the problem's scale is refined to match.
ClaimedRoutes resolve_routes(const std::vector<NamedRoute>& named, std::string_view file,
                             Problem& problem);

/// Both steps, from a file.
ClaimedRoutes read_routes(const std::string& path, const ReadOptions& options, Problem& problem);

}  // namespace dts::io
