// Runs the files of tests/scenarios/, whose format the README there describes.
#include <filesystem>
#include <fstream>

#include "actors/sim/simulator.hpp"
#include "model/plan.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {

TEST_CASE("scenarios unfold as they are written") {
  int scenarios = 0;
  for (const auto& entry : std::filesystem::directory_iterator{DISTTS_TESTS_DIR "/scenarios"}) {
    if (entry.path().extension() != ".txt") continue;
    ++scenarios;
    std::multimap<std::string, std::string> script;
    std::string table;
    std::ifstream file{entry.path()};
    for (std::string word, rest; file >> word && std::getline(file, rest);) {
      if (word == "|") table += rest + "\n";
      script.emplace(word, rest.empty() ? "" : rest.substr(1));
    }
    const Problem problem = tableau(table);
    const TraceFormat format{problem};
    std::string trace;
    sim::Options options;
    options.tracer = [&](double, const Envelope& envelope) {
      trace += format.line(envelope) + "\n";
    };
    const Plan plan = make_plan(problem, sim::simulate(problem, {}, options), "distts");
    std::map<std::string, std::string> results{
        {"cost", problem.format_total_cost(plan.objective.cost)},
        {"pivots", std::to_string(plan.stats.pivots)},
        {"riders", std::to_string(plan.stats.riders)},
        {"cancelled", std::to_string(plan.stats.cancelled_cycles)},
        {"at-once", std::to_string(plan.stats.peak_concurrency)}};
    INFO(entry.path().filename() << "\n" << trace);
    std::size_t position = 0;
    for (const auto& [word, rest] : script) {
      INFO(word << " " << rest);
      if (word == "then") {
        position = trace.find(rest, position);
        REQUIRE(position++ != std::string::npos);
      } else if (word == "never") {
        CHECK(trace.find(rest) == std::string::npos);
      } else if (word != "#" && word != "|") {
        CHECK(results.at(word) == rest);
      }
    }
  }
  CHECK(scenarios > 0);
}

}  // namespace dts::testing
