#include "bench/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace dts::bench {
namespace {

constexpr double kLeft = 40;
constexpr double kTop = 70;
constexpr double kWidth = 720;
constexpr double kHeight = 150;
constexpr double kPitch = 195;
constexpr std::array kColours{"#8c8c8c", "#d55e00", "#0060a8"};

std::string label(double x, double y, const std::string& text, const char* more = "") {
  return fmt::format("<text x='{:.0f}' y='{:.0f}' {}>{}</text>\n", x, y, more, text);
}

std::string draw(const Panel& panel, double top) {
  double most = 0;
  for (const Line& line : panel.lines) most = std::max(most, std::ranges::max(line.values));
  const double step = 5 * std::ceil(most / 20);
  const auto steps = static_cast<int>(std::ceil(most / step));
  const auto y = [&](double value) { return top + kHeight * (1 - value / (step * steps)); };
  std::string svg = label(kLeft, top - 10, panel.title, "font-weight='bold'");
  for (int line = 0; line <= steps; ++line) {
    svg +=
        fmt::format("<path d='M{} {:.0f}h{}' stroke='#e4e4e4'/>\n", kLeft, y(line * step), kWidth);
    svg +=
        label(kLeft - 6, y(line * step) + 4, fmt::format("{:g}", line * step), "text-anchor='end'");
  }
  for (std::size_t number = 0; number < panel.lines.size(); ++number) {
    const auto& values = panel.lines[number].values;
    svg += fmt::format("<polyline fill='none' stroke-width='1.6' stroke='{}' points='",
                       kColours.at(number));
    for (std::size_t i = 0; i < values.size(); ++i)
      svg +=
          fmt::format("{:.1f},{:.1f} ",
                      kLeft + kWidth * static_cast<double>(i) / static_cast<double>(values.size()),
                      y(values[i]));
    svg += "'/>\n";
  }
  return svg;
}

}  // namespace

std::string day_chart(const std::vector<Panel>& panels,
                      const std::vector<std::pair<double, std::string>>& events) {
  const double bottom = kTop + kPitch * static_cast<double>(panels.size() - 1) + kHeight;
  const auto x = [](double hour) { return kLeft + kWidth * hour / 24; };
  std::string svg = fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='790' height='{}' font-family='sans-serif' "
      "font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n",
      bottom + 30);
  for (std::size_t number = 0; number < panels[0].lines.size(); ++number)
    svg += label(x(7.0 * static_cast<double>(number)), 22, "— " + panels[0].lines[number].name,
                 fmt::format("font-weight='bold' fill='{}'", kColours.at(number)).c_str());
  for (const auto& [hour, name] : events) {
    svg += fmt::format("<path d='M{} {}V{}' stroke='#999' stroke-dasharray='3'/>\n", x(hour),
                       kTop - 22, bottom);
    svg += label(x(hour) + 5, kTop - 10, name);
  }
  for (std::size_t number = 0; number < panels.size(); ++number)
    svg += draw(panels[number], kTop + kPitch * static_cast<double>(number));
  for (int hour = 0; hour <= 24; hour += 3)
    svg += label(x(hour), bottom + 18, fmt::format("{}:00", hour), "text-anchor='middle'");
  return svg + "</svg>\n";
}

}  // namespace dts::bench
