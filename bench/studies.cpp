#include "bench/studies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "model/io/instance/instance.hpp"

namespace dts::bench {

std::vector<Instance> reference_instances(const std::string& subfolder) {
  const char* root = std::getenv("DISTTS_REFERENCE_DATA");
  if (root == nullptr) {
    fmt::print(stderr, "DISTTS_REFERENCE_DATA is not set, so its {}/ is skipped\n", subfolder);
    return {};
  }
  std::vector<Instance> instances;
  for (const auto& entry :
       std::filesystem::directory_iterator{std::filesystem::path{root} / subfolder}) {
    instances.push_back(
        {entry.path().stem().string(), [path = entry.path()] { return io::read_problem(path); }});
  }
  std::sort(instances.begin(), instances.end(), [](auto& a, auto& b) { return a.name < b.name; });
  return instances;
}

}  // namespace dts::bench

int main(int argc, char** argv) {
  const std::vector<std::string> words{argv + 1, argv + argc};
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    if (words.at(0) == "wan") dts::bench::simulate_wide_area();
    if (words[0] == "day") dts::bench::replay_days(words.size() > 1 ? words[1] : "");
    if (words[0] == "live") dts::bench::measure_service();
  } catch (const std::exception& error) {
    std::fputs((std::string{error.what()} + "\n").c_str(), stderr);
    return 1;
  }
}
