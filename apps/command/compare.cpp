#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/shared_flags.hpp"
#include "apps/experiments/tables.hpp"
#include "model/io/instance/instance.hpp"

namespace dts::command {
namespace {

int run_compare(const Arguments& arguments) {
  const unsigned threads = thread_count(arguments).value_or(1);
  std::vector<Problem> problems;  // All are read first, so that a bad one is found at once.
  for (const std::string& path : arguments.operands())
    problems.push_back(io::read_problem(path, read_options(arguments)));
  std::vector<experiments::Comparison> comparisons;
  comparisons.reserve(problems.size());
  for (const Problem& problem : problems) {
    comparisons.push_back(
        experiments::compare(arguments.operands()[comparisons.size()], problem, threads));
  }
  print(arguments.has("json") ? experiments::as_json(comparisons)
                              : experiments::as_text(comparisons));
  return kSuccess;
}

}  // namespace

Command compare_command() {
  return {"compare",
          "INSTANCE...",
          "Print the paper's three tables for these instances",
          "distts compare data/cities data/mills.csv",
          Flags{{"json", nullptr, "print the tables as JSON"},
                {"threads", "N", "threads for the timed runs (default 1)"}} +
              reading_flags(),
          run_compare};
}

}  // namespace dts::command
