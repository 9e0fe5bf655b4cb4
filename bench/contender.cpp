// Times one solver on one problem, for peers.py, which can then end a peer that is far behind.
//
//   bench_contender FILE SOLVER
//
// FILE is a CDN's folder, or 64-bit integers: the counts of servers, requests and arcs, the
// capacities, the demands, and then the costs by request, or each arc's request, server and cost.
#include <malloc.h>

#include <filesystem>
#include <fstream>
#include <future>
#include <numeric>

#include "model/draft.hpp"
#include "model/errors.hpp"
#include "model/io/instance/instance.hpp"
#include "model/plan.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/lemon.hpp"

namespace dts::bench {
namespace {

template <class Number>
std::vector<Number> read_numbers(std::ifstream& file, std::size_t count) {
  std::vector<Number> numbers(count);
  file.read(reinterpret_cast<char*>(numbers.data()), std::ssize(numbers) * 8);
  ensure(file.good(), "the file has as many numbers as it says");
  return numbers;
}

Problem load(const std::string& path) {
  if (std::filesystem::is_directory(path)) return io::read_problem(path);
  std::ifstream file{path, std::ios::binary};
  const auto counts = read_numbers<std::size_t>(file, 3);
  Problem problem;
  problem.capacities = read_numbers<Amount>(file, counts[0]);
  for (const Amount demand : read_numbers<Amount>(file, counts[1])) {
    const SiteId site{problem.requests.size()};
    problem.requests.push_back({site, ReplicaSetId{counts[2] == 0 ? 0 : site.value}, demand});
  }
  const auto triples = read_numbers<std::int64_t>(file, 3 * counts[2]);
  std::vector<Arc> arcs;
  for (std::size_t i = 0; i < triples.size(); i += 3)
    arcs.push_back({SiteId(triples[i]), ServerId(triples[i + 1]), Cost{triples[i + 2]}});
  problem.network = std::make_shared<Network>(
      arcs.empty()
          ? dense_network(counts[0], counts[1], read_numbers<Cost>(file, counts[0] * counts[1]))
          : plain_network(counts[0], counts[1], std::move(arcs)));
  return problem;
}

std::int64_t bits_of(std::span<const Cost> costs) {
  return std::accumulate(costs.begin(), costs.end(), std::int64_t{},
                         [](auto all, Cost cost) { return all | cost.units; });
}

/// Prints the seconds, of those the certificate's, the unmet demand and the cost.
void run_once(const Problem& problem, const std::string& solver) {
  const Stopwatch watch;
  const std::span costs{problem.network->costs};
  if (solver == "pass") {
    const auto bits = bits_of(costs);
    fmt::print("{} 0 0 {}\n", watch.seconds(), bits);
  } else if (solver == "shared pass") {
    auto other = std::async(std::launch::async, bits_of, costs.first(costs.size() / 2));
    const auto own = bits_of(costs.subspan(costs.size() / 2));
    const auto bits = own | other.get();
    fmt::print("{} 0 0 {}\n", watch.seconds(), bits);
  } else if (solver == "NetworkSimplex" || solver == "CostScaling") {
    const auto result = testing::solve_with_lemon(
        problem, solver == "CostScaling" ? testing::LemonSolver::kCostScaling
                                         : testing::LemonSolver::kNetworkSimplex);
    fmt::print("{} 0 {} {}\n", result.seconds, result.objective.unmet, result.objective.cost);
  } else {
    const auto threads = static_cast<unsigned>(std::stoul(solver));
    const Control control{.lends_costs = true};  // As in the command, and in Python.
    const Plan plan = make_plan(
        problem, solve_simplex(problem, FirstPlan::kGreedy, control, threads), "simplex", threads);
    fmt::print("{} {} {} {}\n", watch.seconds(), plan.stats.certificate_seconds,
               plan.objective.unmet, plan.objective.cost);
  }
}

}  // namespace
}  // namespace dts::bench

int main(int argc, char** argv) {
  const std::vector<std::string> words{argv + 1, argv + argc};
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  // Otherwise LEMON would pay for fresh pages in every run on a small table.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  try {
    const dts::Problem problem = dts::bench::load(words.at(0));
    const dts::Stopwatch watch;
    for (int run = 0; run < 3 && watch.seconds() < 1; ++run)
      dts::bench::run_once(problem, words.at(1));
  } catch (const std::exception& error) {
    std::fputs((std::string{error.what()} + "\n").c_str(), stderr);
    return 1;
  }
}
