#pragma once

#include <string>
#include <utility>
#include <vector>

namespace dts::bench {

struct Line {
  std::string name;
  std::vector<double> values;  ///< Evenly through a day.
};

struct Panel {
  std::string title;
  std::vector<Line> lines;  ///< At most three, and of the same names in every panel.
};

/// As SVG, with the panels one above another. Each event has its hour.
std::string day_chart(const std::vector<Panel>& panels,
                      const std::vector<std::pair<double, std::string>>& events);

}  // namespace dts::bench
