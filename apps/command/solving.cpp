#include "apps/command/solving.hpp"

#include <unistd.h>

#include <csignal>

#include "actors/runtime/processes/node.hpp"
#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/report/report.hpp"
#include "model/errors.hpp"
#include "model/io/instance/instance.hpp"
#include "model/io/plan/plan_writer.hpp"
#include "model/reserves.hpp"

namespace dts::command {

void check_outputs(const Arguments& arguments) {
  namespace fs = std::filesystem;
  std::map<fs::path, const char*> taken;
  for (const char* flag : {"output", "report", "trace"}) {
    if (!arguments.has(flag)) continue;
    const fs::path path = arguments.required(flag);
    std::error_code unknown;
    if (path.empty() || fs::is_directory(path, unknown))
      refuse("--{} takes a file's name, not a folder's", flag);
    if (io::is_part_of_instance(path, arguments.operands()[0])) {
      refuse("--{} would overwrite the instance {}; choose another name", flag, path.string());
    }
    const bool device = fs::exists(path, unknown) && !fs::is_regular_file(path, unknown);
    const auto [other, fresh] =
        taken.emplace(fs::weakly_canonical(fs::absolute(path), unknown), flag);
    if (!fresh && !device)
      refuse("--{} and --{} name one file; give each its own", other->second, flag);
    const fs::path folder = fs::absolute(path).parent_path();
    if (!fs::exists(path, unknown) && access(folder.c_str(), W_OK) != 0) {
      refuse("--{}: cannot write {}; its folder is missing or read-only", flag, path.string());
    }
  }
}

int hand_over(const Arguments& arguments, const Problem& problem, const Plan& plan) {
  if (const auto path = arguments.text("output")) {
    io::AtomicFile file{*path};
    io::write_csv(file, problem, plan);
    file.commit();
  }
  if (const auto path = arguments.text("report")) {
    io::AtomicFile file{*path};
    report::write_report(file, problem, plan, {arguments.operands()[0]});
    file.commit();
  }
  print([&](io::Output& out) {
    if (arguments.has("json")) return io::write_json(out, problem, plan);
    io::write_summary(out, problem, plan);
  });
  return plan.status == Status::kShort     ? kShort
         : plan.status == Status::kStopped ? kStopped
                                           : kSuccess;
}

TraceFile::TraceFile(const Arguments& arguments, const std::string& suffix) {
  if (const auto path = arguments.text("trace")) file_.emplace(*path + suffix);
}

Tracer TraceFile::tracer(const Problem& problem) {
  if (!file_) return {};
  return [&file = *file_, format = TraceFormat{problem.headroom.digits == 0
                                                   ? problem
                                                   : stepped_.emplace(with_steps(problem))}](
             double time, const Envelope& envelope) {
    file << fmt::format("{:.6f} {}\n", time, format.line(envelope));
  };
}

void TraceFile::commit() {
  if (file_) file_->commit();
}

void require_actors(const SolveOptions& options, const std::string& wish) {
  if (options.algorithm == Algorithm::kAuto || protocol_of(options.algorithm)) return;
  refuse("{} needs a distributed algorithm: distts, batched, auction or distinit", wish);
}

int take_part(const Arguments& arguments, runtime::Mesh& mesh, const runtime::Cluster& cluster,
              Draft draft, bool share_terminal) {
  const SolveOptions solving = solve_options(arguments);
  const bool speaks = !share_terminal || cluster.self == 0;
  TraceFile trace{arguments, speaks ? "" : fmt::format(".{}", cluster.self)};
  runtime::NodeOptions options;
  options.settings = solving.settings;
  options.settings.protocol = protocol_of(solving.algorithm).value_or(Protocol::kDistTs);
  options.choose_protocol = solving.algorithm == Algorithm::kAuto;
  if (options.choose_protocol && speaks && cluster.nodes.size() > 1)
    tell(std::string{"note: "} + kWhatBatchedDiscloses);
  options.join_timeout = arguments.number("join-timeout").value_or(options.join_timeout);
  options.control = solving.control;
  options.control.interrupt = catch_signal(SIGINT);
  if (speaks) options.control.progress = progress_line();
  if (share_terminal) options.first_reminder = 10;  // All were started together.
  options.notify = tell;
  options.make_tracer = [&](const Problem& own_part) { return trace.tracer(own_part); };
  options.on_solved = [&](const Problem& problem, Solution solution, Protocol protocol) {
    return hand_over(arguments, problem,
                     make_plan(problem, std::move(solution), name_of(protocol)));
  };
  const runtime::NodeEnding ending = runtime::run_node(mesh, cluster, std::move(draft), options);
  if (!ending.cause.empty()) tell(ending.cause);
  trace.commit();
  return ending.code;
}

}  // namespace dts::command
