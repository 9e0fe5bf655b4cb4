// Side-by-side runs. Each prints a table in Markdown.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/problem.hpp"

namespace dts::bench {

struct Instance {
  std::string name;
  std::function<Problem()> make;
};

/// Those in a subfolder of DISTTS_REFERENCE_DATA. None, with a note, if that is not set.
std::vector<Instance> reference_instances(const std::string& subfolder);

void simulate_wide_area();
void measure_service();
void replay_days(const std::string& chart_file);

}  // namespace dts::bench
