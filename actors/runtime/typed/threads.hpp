#pragma once

#include "actors/protocol/setup.hpp"
#include "actors/registry/trace.hpp"

namespace dts::runtime {

/// Runs every site's actors in this process. Throws if an actor fails.
Solution solve_on_threads(const Problem& problem, const Settings& settings, unsigned threads,
                          const Control& control = {}, const Tracer& tracer = {});

}  // namespace dts::runtime
