#include "apps/service/balancers/haproxy.hpp"

#include <fmt/core.h>

namespace dts::balancers {

std::vector<std::string> haproxy_entries(const SitePlan& plan) {
  std::vector<std::string> entries;
  for (const ContentSplit& split : plan.contents) {
    std::string key;
    for (const char c : split.content) key += fmt::format("{:02X}", static_cast<unsigned char>(c));
    std::uint32_t at = 0;
    for (const Target& target : split.targets) {
      for (const std::uint32_t end = at + target.parts; at < end;) {
        std::uint32_t block = kBalancerParts;
        while (at % block != 0 || at + block > end) block /= 10;
        entries.push_back(
            fmt::format("{}.{} {}", key, (kBalancerParts + at) / block, target.backend));
        at += block;
      }
    }
  }
  return entries;
}

std::string haproxy_map(const SitePlan& plan) {
  std::string text =
      "# distts map, format 1: the content in hex, a dot, a prefix of the draw; the backend.\n";
  for (const std::string& entry : haproxy_entries(plan)) (text += entry) += '\n';
  return text;
}

}  // namespace dts::balancers
