#include <csignal>

#include "actors/runtime/processes/children.hpp"
#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/solving.hpp"
#include "model/errors.hpp"

namespace dts::command {
namespace {

int solve_in_processes(const Arguments& arguments, std::size_t processes) {
  Draft draft = read_instance(arguments, read_options(arguments));
  const std::size_t sites = draft.capacities.size();
  return runtime::run_children(std::min(processes, sites), sites, mesh_options(arguments),
                               catch_signal(SIGINT),
                               [&](runtime::Mesh& mesh, const runtime::Cluster& cluster) {
                                 return take_part(arguments, mesh, cluster, std::move(draft), true);
                               });
}

int run_solve(const Arguments& arguments) {
  std::signal(SIGINT, SIG_DFL);  // Even if it came to us ignored, Ctrl-C ends the reading.
  SolveOptions options = solve_options(arguments);
  for (const std::string flag : {"simulate", "processes", "trace"}) {
    if (arguments.has(flag)) require_actors(options, "--" + flag);
    arguments.forbid_together(flag, "start");
  }
  arguments.forbid_together("simulate", "processes");
  if (const auto start = arguments.choice("start", {"greedy", "mcm", "northwest"})) {
    if (options.algorithm != Algorithm::kAuto && options.algorithm != Algorithm::kSimplex) {
      refuse("--start needs --algorithm simplex");
    }
    options.algorithm = Algorithm::kSimplex;
    options.start = static_cast<FirstPlan>(*start);
  }
  if (const auto delays = arguments.choice("simulate", {"uniform", "costs", "chaos"})) {
    options.simulate = static_cast<sim::Delays>(*delays);
  }
  check_outputs(arguments);
  if (const auto processes = arguments.whole("processes", 1, 256))
    return solve_in_processes(arguments, *processes);

  const Problem problem = make_problem(read_instance(arguments, read_options(arguments)), tell);
  TraceFile trace{arguments, ""};
  options.tracer = trace.tracer(problem);
  options.control.interrupt = catch_signal(SIGINT);
  options.control.progress = progress_line();
  options.control.lends_costs = true;
  Plan plan;
  try {
    plan = solve(problem, options);
  } catch (const std::logic_error&) {
    trace.commit();  // A run that broke an invariant is the one whose trace is wanted most.
    throw;
  }
  trace.commit();
  return hand_over(arguments, problem, plan);
}

}  // namespace

Command solve_command() {
  return {
      "solve",
      "INSTANCE",
      "Find the routing of least cost for a folder, a table, a workbook or a DIMACS file",
      "distts solve data/cities --output routes.csv --report plan.html",
      solving_flags() +
          Flags{
              {"start", "NAME", "the simplex's first plan: greedy (default), mcm or northwest"},
              {"processes", "N", "run the sites in N processes on this host"},
              {"simulate", "DELAYS", "run in virtual time, with uniform, costs or chaos delays"}} +
          reading_flags(),
      run_solve};
}

}  // namespace dts::command
