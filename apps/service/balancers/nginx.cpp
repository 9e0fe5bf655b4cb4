#include "apps/service/balancers/nginx.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>

namespace dts::balancers {
namespace {

constexpr std::size_t kLongestKey = 200;
constexpr std::size_t kLongestWord = 4000;  // nginx reads its configuration 4,096 bytes at a time.

bool can_be_key(const std::string& content) {
  return content.size() <= kLongestKey && content != "." && content != ".." &&
         std::none_of(content.begin(), content.end(),
                      [](unsigned char c) { return c == '/' || c < 0x20; });
}

/// For inside quotes. `$` is literal in a key, and would start a variable in a value.
std::string escaped(const std::string& text, bool as_value) {
  std::string word;
  for (const char c : text) {
    if (c == '\\' || c == '"') word += '\\';
    word += c == '$' && as_value ? "${distts_dollar}" : std::string(1, c);
  }
  return word;
}

std::string raw_url_pattern(const std::string& content) {
  std::string pattern = "~^/";
  for (const char c : content) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80 && std::isalnum(byte) != 0) {
      pattern += c;
    } else if (c == '/' || c == '?' || c == '%') {
      pattern += fmt::format("(?i:%{:02x})", byte);
    } else {
      pattern += fmt::format("(?:\\x{0:02x}|(?i:%{0:02x}))", byte);
    }
  }
  return pattern + "(?:[/?]|$)";
}

class Splits {
 public:
  /// A backend, or the variable that draws one.
  std::string value_for(const std::vector<Target>& targets) {
    if (targets.size() == 1) return targets[0].backend;
    std::string body;
    for (const Target& target : targets) {
      body += &target == &targets.back() ? "* " : format_decimal(target.parts, 2) + "% ";
      body += target.backend + "; ";
    }
    const auto [entry, fresh] = numbers_.emplace(body, numbers_.size() + 1);
    if (fresh)
      text_ +=
          fmt::format("split_clients $request_id $distts_split_{} {{ {}}}\n", entry->second, body);
    return fmt::format("${{distts_split_{}}}", entry->second);
  }

  const std::string& text() const { return text_; }
  std::size_t size() const { return numbers_.size(); }

 private:
  std::map<std::string, std::size_t> numbers_;
  std::string text_;
};

}  // namespace

std::string nginx_include(const SitePlan& plan, const Notify& notify) {
  Splits splits;
  std::map<std::string, std::string> lists;
  std::string by_raw_url;
  for (const ContentSplit& split : plan.contents) {
    const std::string value = splits.value_for(split.targets);
    if (can_be_key(split.content)) {
      std::string& list = lists[lower_case(split.content)];
      const std::string item = escaped(split.content, true) + "/" + value + "/";
      if (list.size() + item.size() <= kLongestWord) {
        list += item;
        continue;
      }
    }
    if (const std::string pattern = raw_url_pattern(split.content);
        pattern.size() <= kLongestWord) {
      by_raw_url += fmt::format("    \"{}\" \"{}\";\n", pattern, value);
    } else if (notify) {
      notify(fmt::format("warning: content {} is too long for nginx, and goes to the fallback",
                         in_quotes(split.content)));
    }
  }
  std::string by_key;
  for (const auto& [key, list] : lists)
    by_key += fmt::format("    \"k:{}\" \"{}\";\n", escaped(key, false), list);
  return fmt::format(
      R"nginx(# distts include, format 1. Put it in the http block, before any other map.
map_hash_max_size {};
map_hash_bucket_size 1024;
variables_hash_max_size {};
variables_hash_bucket_size 256;
geo $distts_dollar {{ default "$"; }}
{}map $uri $distts_content {{ "~^/(?<distts_segment>[^/]*)" $distts_segment; }}
map "k:$distts_content" $distts_list {{
{}}}
map "$distts_content/$distts_list" $distts_by_key {{
    default {};
    "~^([^/]*)/(?:[^/]*/[^/]*/)*?\1/(?<distts_found>[^/]*)/" $distts_found;
}}
map $request_uri $distts_backend {{
    default $distts_by_key;
{}    "~*^/[^/?]*%2f" {};
}}
)nginx",
      std::bit_ceil(8 * lists.size() + 2048), std::bit_ceil(8 * splits.size() + 2048),
      splits.text(), by_key, kFallback, by_raw_url, kFallback);
}

}  // namespace dts::balancers
