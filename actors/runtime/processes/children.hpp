// A cluster of child processes on loopback.
#pragma once

#include <functional>

#include "actors/runtime/links/mesh.hpp"

namespace dts::runtime {

/// Forks `count` children, each of which gets its mesh and its place in the cluster, and exits with
/// what `run` returns. Returns the first child's exit code once all have ended. The children die
/// with this process. It must have no other threads.
int run_children(std::size_t count, std::size_t sites, MeshOptions options,
                 const std::atomic<bool>* interrupt,
                 const std::function<int(Mesh&, const Cluster&)>& run);

}  // namespace dts::runtime
