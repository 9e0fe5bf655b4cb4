#include "apps/service/balancers/nginx.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>

#include "model/io/text/url.hpp"

namespace dts::balancers {
namespace {

constexpr std::size_t kLongestKey = 200;
constexpr std::size_t kLongestWord = 4000;  // nginx reads its configuration 4,096 bytes at a time.

/// nginx decodes a path's segments, but not what a pattern finds in the URL.
bool can_be_key(const std::string& content, bool is_decoded) {
  return content.size() <= kLongestKey && content != "." && content != ".." &&
         std::all_of(content.begin(), content.end(), [&](const char& c) {
           return is_decoded ? c != '/' && static_cast<unsigned char>(c) >= 0x20
                             : c == '/' || io::percent_encoded({&c, 1}).size() == 1;
         });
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

class Splits {
 public:
  explicit Splits(const char* drawn_from) : drawn_from_(drawn_from) {}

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
      text_ += fmt::format("split_clients {} $distts_split_{} {{ {}}}\n", drawn_from_,
                           entry->second, body);
    return fmt::format("${{distts_split_{}}}", entry->second);
  }

  const std::string& text() const { return text_; }
  std::size_t size() const { return numbers_.size(); }

 private:
  const char* drawn_from_;
  std::map<std::string, std::size_t> numbers_;
  std::string text_;
};

/// The lines of the two maps that depend on the plan.
struct Lines {
  std::string by_key;
  std::string by_pattern;
  std::size_t keys = 0;
};

char list_separator(bool is_decoded) { return is_decoded ? '/' : ' '; }

Lines lines_of(const SitePlan& plan, bool is_decoded, Splits& splits, const Notify& notify) {
  std::map<std::string, std::string> lists;
  Lines lines;
  for (const ContentSplit& split : plan.contents) {
    const std::string value = splits.value_for(split.targets);
    if (can_be_key(split.content, is_decoded)) {
      std::string& list = lists[lower_case(split.content)];
      const std::string item = fmt::format("{1}{0}{2}{0}", list_separator(is_decoded),
                                           escaped(split.content, true), value);
      if (list.size() + item.size() <= kLongestWord) {
        list += item;
        continue;
      }
    }
    const std::string name = nginx_name_pattern(split.content, !is_decoded);
    if (const std::string pattern = is_decoded ? "~^/" + name + "(?:[/?]|$)" : "~^" + name + "$";
        pattern.size() <= kLongestWord) {
      lines.by_pattern += fmt::format("    \"{}\" \"{}\";\n", pattern, value);
    } else if (notify) {
      notify(fmt::format("warning: content {} is too long for nginx, and goes to the fallback",
                         in_quotes(split.content)));
    }
  }
  for (const auto& [key, list] : lists)
    lines.by_key += fmt::format("    \"k:{}\" \"{}\";\n", escaped(key, false), list);
  lines.keys = lists.size();
  return lines;
}

/// nginx cannot decode what a pattern finds, so each map here turns one `%2F` into a slash.
std::string pattern_maps(const std::string& pattern) {
  constexpr int kMostSlashes = 6;
  std::string text =
      fmt::format("map $distts_url $distts_name0 {{ \"~{}\" $1; }}", escaped(pattern, false));
  for (int step = 1; step <= kMostSlashes; ++step) {
    text += fmt::format(
        "\nmap $distts_name{0} $distts_{1} {{ default $distts_name{0}; \"~*^(.*)%2f(.*)\" $1/$2; "
        "}}",
        step - 1, step == kMostSlashes ? "content" : fmt::format("name{}", step));
  }
  return text;
}

/// Sets $distts_content.
std::string content_maps(const SitePlan& plan, const std::optional<std::string>& pattern) {
  if (!plan.own)
    return R"nginx(map $uri $distts_content { "~^/(?<distts_segment>[^/]*)" $distts_segment; })nginx";
  return R"nginx(map $http_x_forwarded_for $distts_viewer { default $remote_addr; "~^([^, ]+)" $1; }
map $request_uri $distts_url { default $request_uri; "~^/+_via[12]?/+[^/?]+(/+[^/?].*)" $1; }
)nginx" +
         (pattern
              ? pattern_maps(*pattern)
              : R"nginx(map $uri $distts_content { "~^/(?:_via[12]?/[^/]+/(?=[^/]))?([^/]*)" $1; })nginx");
}

}  // namespace

std::string nginx_name_pattern(const std::string& name, bool may_have_slashes) {
  std::string pattern;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x80 && std::isalnum(byte) != 0) {
      pattern += c;
    } else if (c == '%' || (!may_have_slashes && (c == '/' || c == '?'))) {
      pattern += fmt::format("(?i:%{:02x})", byte);
    } else {
      pattern += fmt::format("(?:\\x{0:02x}|(?i:%{0:02x}))", byte);
    }
  }
  return pattern;
}

std::string nginx_include(const SitePlan& plan, const std::optional<std::string>& pattern,
                          const Notify& notify) {
  const bool is_decoded = !plan.own || !pattern;
  Splits splits{plan.own ? "$distts_viewer/$distts_content" : "$request_id"};
  Lines lines = lines_of(plan, is_decoded, splits, notify);
  const std::string for_unknown = plan.own ? plan.own->for_unknown : kFallback;
  if (is_decoded) lines.by_pattern += fmt::format("    \"~*^/[^/?]*%2f\" {};\n", for_unknown);
  const char* subject = !is_decoded ? "$distts_content" : plan.own ? "$distts_url" : "$request_uri";
  std::string text = fmt::format(
      R"nginx(# distts include, format {0}. Put it in the http block, before any other map.
map_hash_max_size {1};
map_hash_bucket_size 1024;
variables_hash_max_size {2};
variables_hash_bucket_size 256;
geo $distts_dollar {{ default "$"; }}
{3}{4}
map "k:$distts_content" $distts_list {{
{5}}}
map "$distts_content{6}$distts_list" $distts_by_key {{
    default {7};
    "~^([^{6}]*){6}(?:[^{6}]*{6}[^{6}]*{6})*?\1{6}(?<distts_found>[^{6}]*){6}" $distts_found;
}}
map {8} {9} {{
    default $distts_by_key;
{10}}}
)nginx",
      plan.own ? 2 : 1, std::bit_ceil(8 * lines.keys + 2048),
      std::bit_ceil(8 * splits.size() + 2048), splits.text(), content_maps(plan, pattern),
      lines.by_key, list_separator(is_decoded), for_unknown, subject,
      plan.own ? "$distts_planned" : "$distts_backend", lines.by_pattern);
  if (!plan.own) return text;
  return text + fmt::format(
                    "map $uri $distts_backend {{ default $distts_planned; \"~^/_via2?/[^/]+/[^/]\" "
                    "{}; }}\n",
                    plan.own->is_drained ? kNginxDrained : plan.own->backend);
}

}  // namespace dts::balancers
