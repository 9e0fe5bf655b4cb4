#pragma once

#include "apps/command/flags.hpp"

namespace dts::command {

enum ExitCode : int {
  kSuccess = 0,
  kFailure = 1,
  kWrongInput = 2,
  kShort = 3,
  kStopped = 4,
  kNotBest = 5,
};

struct Command {
  const char* name;
  const char* operands;  ///< As in "INSTANCE PLAN". A last word that ends in "..." may repeat.
  const char* summary;
  const char* example;
  Flags flags;
  int (*run)(const Arguments&);
};

Command solve_command();
Command verify_command();
Command generate_command();
Command compare_command();
Command node_command();
Command serve_command();
Command export_command();
Command demand_command();

}  // namespace dts::command
