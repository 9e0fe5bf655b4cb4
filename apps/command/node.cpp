#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "actors/runtime/processes/mpi.hpp"
#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/solving.hpp"
#include "model/errors.hpp"

namespace dts::command {
namespace {

/// CAF's orderly shutdown can wait for minutes on a peer that is frozen, and nothing is left to
/// save.
[[noreturn]] void take_part_and_exit(const Arguments& arguments, runtime::Mesh& mesh,
                                     const runtime::Cluster& cluster, Draft draft) {
  _exit(take_part(arguments, mesh, cluster, std::move(draft), arguments.has("mpi")));
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

/// A rank that fails to set up still joins the exchange, so that all ranks end, under any launcher.
int run_under_mpi(const Arguments& arguments) {
  std::optional<runtime::MpiWorld> world{std::in_place};
  const std::size_t rank = world->rank();
  const auto hosts = world->exchange(host_name());
  const bool one_host = std::count(hosts.begin(), hosts.end(), hosts[0]) == std::ssize(hosts);
  std::optional<runtime::Mesh> mesh;
  Draft draft;
  std::string own;
  try {
    io::ReadOptions reading = read_options(arguments);
    if (rank == 0) {
      check_outputs(arguments);
    } else {
      reading.notify = {};
    }
    draft = read_instance(arguments, reading);
    runtime::MeshOptions options = mesh_options(arguments);
    options.listen = runtime::Endpoint{one_host ? "127.0.0.1" : "0.0.0.0", 0};
    own = runtime::Endpoint{one_host ? "127.0.0.1" : hosts[rank], mesh.emplace(options).port()}
              .text();
  } catch (const InputError& error) {
    own = fmt::format("!{}{}", int{kWrongInput}, error.what());
  } catch (const std::exception& error) {
    own = fmt::format("!{}{}", int{kFailure}, error.what());
  }
  std::vector<runtime::Endpoint> nodes;
  for (const std::string& text : world->exchange(own)) {
    if (text.starts_with('!')) {
      if (rank == 0) tell(fmt::format("rank {}: {}", nodes.size(), text.substr(2)));
      return text[1] - '0';
    }
    nodes.push_back(runtime::Endpoint::parse(text).value());
  }
  world.reset();
  const auto cluster = runtime::share_out(draft.capacities.size(), std::move(nodes), rank);
  take_part_and_exit(arguments, *mesh, cluster, std::move(draft));
}

int run_node(const Arguments& arguments) {
  std::signal(SIGINT, SIG_DFL);  // Even if it came to us ignored, Ctrl-C ends the reading.
  require_actors(solve_options(arguments), "a node");
  for (const char* flag : {"cluster", "listen", "advertise"})
    arguments.forbid_together("mpi", flag);
  if (arguments.has("mpi")) return run_under_mpi(arguments);
  if (!arguments.has("cluster")) refuse("a node needs --cluster and --listen, or --mpi");
  Draft draft = read_instance(arguments, read_options(arguments));
  const runtime::Cluster cluster = read_cluster(arguments, draft);
  if (cluster.self == 0) {
    check_outputs(arguments);
  } else if (arguments.has("output") || arguments.has("report")) {
    tell("note: only the first server's node writes the plan, and that is " +
         cluster.nodes[0].text());
  }
  runtime::Mesh mesh{mesh_options(arguments)};
  take_part_and_exit(arguments, mesh, cluster, std::move(draft));
}

}  // namespace

Command node_command() {
  return {"node",
          "INSTANCE",
          "Solve as one process of a cluster, knowing only this host's requests",
          "distts node data/cities --cluster cluster.csv --listen 127.0.0.1:7001",
          cluster_flags() + Flags{{"mpi", nullptr, "take the cluster from mpirun or srun"}} +
              solving_flags() + reading_flags(),
          run_node};
}

}  // namespace dts::command
