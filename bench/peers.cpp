// Our simplex beside LEMON's two best solvers, on the same problems in the same run.
#include <malloc.h>

#include <array>
#include <cmath>
#include <thread>

#include "bench/studies.hpp"
#include "model/errors.hpp"
#include "model/generator.hpp"
#include "model/plan.hpp"
#include "model/solvers/sequential.hpp"
#include "tests/support/lemon.hpp"
#include "tests/support/tables.hpp"

namespace dts::bench {
namespace {

using testing::LemonSolver;
using testing::TableKind;

/// Each contender's least time over as many rounds as fit in two seconds. They take turns: a small
/// problem solved many times in a row is learnt by the branch predictor, which helps us most.
std::array<double, 4> best_seconds(const std::array<std::function<double()>, 4>& contenders) {
  std::array<double, 4> best{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  for (const Stopwatch watch; watch.seconds() < 2;) {
    for (std::size_t i = 0; i < best.size(); ++i) best[i] = std::min(best[i], contenders[i]());
  }
  return best;
}

void race(const char* family, const std::vector<Instance>& instances, const std::string& filter) {
  const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  std::vector<std::pair<double, double>> ratios;
  for (const Instance& instance : instances) {
    if ((family + instance.name).find(filter) == std::string::npos) continue;
    const Problem problem = instance.make();
    const Objective ours = make_plan(problem, solve_simplex(problem), "simplex").objective;
    const auto lemon = [&](LemonSolver solver) {
      return [&, solver] {
        const auto result = testing::solve_with_lemon(problem, solver);
        if (result.objective != ours) fail("{}: LEMON's answer differs from ours", instance.name);
        return result.seconds;
      };
    };
    const auto own = [&](unsigned threads) {
      return [&, threads] {
        const Stopwatch watch;
        solve_simplex(problem, FirstPlan::kGreedy, {}, threads);
        return watch.seconds();
      };
    };
    const auto [simplex, one, scaling, all] =
        best_seconds({lemon(LemonSolver::kNetworkSimplex), own(1), lemon(LemonSolver::kCostScaling),
                      own(cores)});
    ratios.emplace_back(std::min(simplex, scaling) / one, std::min(simplex, scaling) / all);
    fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.1f}× | {:.1f}× |\n", instance.name,
               1e3 * simplex, 1e3 * scaling, 1e3 * one, ratios.back().first, ratios.back().second);
  }
  if (ratios.empty()) return;
  std::pair<double, double> mean{1, 1};
  for (const auto& [one, all] : ratios) {
    const double weight = 1 / static_cast<double>(ratios.size());
    mean = {mean.first * std::pow(one, weight), mean.second * std::pow(all, weight)};
  }
  fmt::print("| **{}, geometric mean** | | | | **{:.1f}×** | **{:.1f}×** |\n", family, mean.first,
             mean.second);
}

}  // namespace

void compare_with_peers(const std::string& filter) {
  constexpr std::uint64_t kSeed = 2026;
  // glibc raises these by itself only after large frees. Until then LEMON would pay for fresh pages
  // in every run, and its time on a small table would depend on what ran before.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  fmt::print(
      "| instance | NetworkSimplex, ms | CostScaling, ms | distts, ms | ratio, 1 thread | ratio, "
      "{} threads |\n"
      "| --- | --: | --: | --: | --: | --: |\n",
      std::thread::hardware_concurrency());
  std::vector<Instance> cdns;
  for (const auto& shape : {std::pair{0.7, 0U}, std::pair{0.95, 0U}, std::pair{0.95, 5U}}) {
    cdns.push_back({fmt::format("100 × 100,000, load {}{}", shape.first,
                                shape.second > 0 ? ", 5 clusters" : ""),
                    [=] {
                      return generate({100, 1000, shape.first, 0.2, shape.second, kSeed});
                    }});
  }
  race("CDN", cdns, filter);
  race("dense files", reference_instances("dense"), filter);

  std::vector<Instance> tables;
  const auto add = [&](const char* name, TableKind kind, std::size_t rows, std::size_t columns) {
    tables.push_back({fmt::format("{} {} × {}", name, rows, columns),
                      [=] { return testing::random_table(kind, rows, columns, kSeed); }});
  };
  for (const std::size_t side : {100, 500, 2000}) {
    add("uniform", TableKind::kUniform, side, side);
    add("assignment", TableKind::kAssignment, side, side);
    add("geometric", TableKind::kGeometric, side, side);
  }
  add("uniform", TableKind::kUniform, 200, 2000);
  add("geometric", TableKind::kGeometric, 2000, 200);
  race("dense random", tables, filter);
}

}  // namespace dts::bench
