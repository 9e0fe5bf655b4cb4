// What `solve` and `node` do alike: trace a run, take part in a cluster, and hand over the plan.
#pragma once

#include "apps/command/shared_flags.hpp"
#include "model/io/text/output.hpp"

namespace dts::command {

/// Refuses an output file that could not be written, before any time is spent on solving.
void check_outputs(const Arguments& arguments);

/// Writes the files, then standard output. Returns the exit code.
int hand_over(const Arguments& arguments, const Problem& problem, const Plan& plan);

/// The file of --trace, if there is one.
class TraceFile {
 public:
  TraceFile(const Arguments& arguments, const std::string& suffix);

  /// The problem and this object must outlive the run.
  Tracer tracer(const Problem& problem);
  void commit();

 private:
  std::optional<io::AtomicFile> file_;
  std::optional<Problem> stepped_;  ///< What the actors see of a problem with headroom.
};

/// Refuses a sequential algorithm, which cannot do what `wish` asks.
void require_actors(const SolveOptions& options, const std::string& wish);

/// Runs this process's part of a solve, and returns the exit code that all nodes share. Where the
/// nodes share one terminal, they keep a trace file each, and only the first shows progress.
int take_part(const Arguments& arguments, runtime::Mesh& mesh, const runtime::Cluster& cluster,
              Draft draft, bool share_terminal);

}  // namespace dts::command
