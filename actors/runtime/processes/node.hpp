// One process's part in a solve across a cluster.
#pragma once

#include "actors/runtime/links/mesh.hpp"

namespace dts::runtime {

struct NodeOptions {
  Settings settings;
  bool choose_protocol = false;  ///< As `auto` does, instead of the settings'.
  double join_timeout = 60;
  double first_reminder = 1;  ///< When it first says whom it waits for.
  Control control;
  Notify notify;
  std::function<Tracer(const Problem& own_part)> make_tracer;

  /// Called at the first node, with the whole problem. What it returns is everyone's exit code.
  std::function<int(const Problem&, Solution, Protocol)> on_solved;
};

struct NodeEnding {
  int code = 0;
  std::string cause;  ///< Empty unless the run failed.
};

NodeEnding run_node(Mesh& mesh, const Cluster& cluster, Draft draft, const NodeOptions& options);

}  // namespace dts::runtime
