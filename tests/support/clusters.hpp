// What the tests of the simulated service share.
#pragma once

#include "actors/sim/simulated_cluster.hpp"

namespace dts::testing {

inline constexpr std::uint64_t kEventsToSettle = 2'000'000;

/// One machine's files, from a whole instance and each site's machine.
live::Files files_of(const Draft& instance, const std::vector<std::size_t>& machine_of,
                     std::size_t machine, Protocol protocol);

/// By site and server, with their names.
using Flows = std::map<std::pair<std::string, std::string>, double>;
Flows flows_of(const live::LivePlan& plan);

live::Change demand_change(const std::string& site, const std::string& content, Decimal amount);

}  // namespace dts::testing
