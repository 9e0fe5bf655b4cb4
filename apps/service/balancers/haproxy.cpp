#include "apps/service/balancers/haproxy.hpp"

#include <fmt/core.h>

namespace dts::balancers {

std::string haproxy_key(std::string_view name) {
  std::string key;
  for (const char c : name) key += fmt::format("{:02X}", static_cast<unsigned char>(c));
  return key;
}

std::vector<std::string> haproxy_entries(const SitePlan& plan) {
  std::vector<std::string> entries;
  for (const ContentSplit& split : plan.contents) {
    const std::string key = haproxy_key(split.content);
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
  if (plan.own) entries.push_back("default " + plan.own->for_unknown);
  if (plan.own && plan.own->is_drained) entries.push_back("drained " + plan.own->backend);
  return entries;
}

std::string haproxy_map(const SitePlan& plan) {
  std::string text = fmt::format(
      "# distts map, format {}: the content in hex, a dot, a prefix of the draw; the backend.\n",
      plan.own ? 2 : 1);
  for (const std::string& entry : haproxy_entries(plan)) (text += entry) += '\n';
  return text;
}

}  // namespace dts::balancers
