#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/shared_flags.hpp"
#include "model/errors.hpp"

namespace dts::command {
namespace {

std::string explain(const Problem& problem, const Verdict& verdict) {
  if (!verdict.valid()) {
    std::string text =
        fmt::format("The plan is invalid, with {} violation(s):\n", verdict.violation_count);
    for (const std::string& violation : verdict.violations) text += "  " + violation + "\n";
    return verdict.violation_count > verdict.violations.size() ? text + "  ...\n" : text;
  }
  const auto cost = [&](Total total) { return problem.format_total_cost(total); };
  const auto amount = [&](Total total) { return problem.amount_scale.format(total); };
  const Objective& own = verdict.objective;
  const char* verb = problem.maximize ? "earns" : "costs";
  if (verdict.is_best()) {
    return fmt::format(
        "The plan is valid and optimal: its {} of {} is proved {}{}.\n",
        problem.maximize ? "profit" : "cost", cost(own.cost),
        problem.maximize ? "greatest" : "least",
        own.unmet == 0 ? "" : ", and no plan leaves less unmet than its " + amount(own.unmet));
  }
  if (own.unmet == verdict.best.unmet && verdict.wastes_reserves) {
    return fmt::format(
        "The plan is valid, but not the best: it goes further into the reserves than it must. It "
        "{} {}, and the best plan {}.\n",
        verb, cost(own.cost), cost(verdict.best.cost));
  }
  if (own.unmet == verdict.best.unmet && problem.maximize) {
    return fmt::format(
        "The plan is valid, but not the best: it could gain {}, from a profit of {} up to {}.\n",
        cost(verdict.best.cost - own.cost), cost(own.cost), cost(verdict.best.cost));
  }
  if (own.unmet == verdict.best.unmet) {
    return fmt::format(
        "The plan is valid, but not the best: it could save {}, from a cost of {} down to {}.\n",
        cost(own.cost - verdict.best.cost), cost(own.cost), cost(verdict.best.cost));
  }
  return fmt::format(
      "The plan is valid, but not the best: it leaves {} unmet, of which {} could be served. It "
      "{} {}, and the best plan {}.\n",
      amount(own.unmet), amount(own.unmet - verdict.best.unmet), verb, cost(own.cost),
      cost(verdict.best.cost));
}

int run_verify(const Arguments& arguments) {
  const io::ReadOptions reading = read_options(arguments);
  Problem problem = make_problem(read_instance(arguments, reading), tell);
  const auto claimed = io::read_routes(arguments.operands()[1], reading, problem);
  const Verdict verdict = verify(problem, claimed);
  print(explain(problem, verdict));
  return !verdict.valid() ? kFailure : verdict.is_best() ? kSuccess : kNotBest;
}

}  // namespace

Command verify_command() {
  return {"verify",
          "INSTANCE PLAN",
          "Check from its routes alone that a plan, in JSON or CSV, is valid and best",
          "distts verify data/cities routes.csv",
          aim_flags() + maximize_flag() + reading_flags(),
          run_verify};
}

}  // namespace dts::command
