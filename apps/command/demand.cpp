#include <regex>

#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/service/logs/access_log.hpp"
#include "apps/service/logs/meter.hpp"
#include "model/errors.hpp"
#include "model/io/table/rows.hpp"
#include "model/io/text/csv.hpp"
#include "model/io/text/url.hpp"
#include "model/limits.hpp"

namespace dts::command {
namespace {

constexpr std::size_t kLongestMatchedUrl = 4096;  // std::regex recurses once for each byte.

std::optional<std::regex> content_pattern(const Arguments& arguments) {
  if (!arguments.has("content")) return std::nullopt;
  try {
    std::regex pattern{arguments.required("content")};
    if (pattern.mark_count() == 0)
      refuse("--content needs a group in brackets, as in '^/videos/([^/]+)'");
    return pattern;
  } catch (const std::regex_error& error) {
    refuse("--content is not a regular expression: {}", error.what());
  }
}

/// Empty if the URL names no content that a CSV file could hold.
std::string content_of(const std::string& url, const std::optional<std::regex>& pattern) {
  std::smatch match;
  if (pattern && (url.size() > kLongestMatchedUrl || !std::regex_search(url, match, *pattern)))
    return "";
  std::string content = io::percent_decoded(pattern ? match.str(1) : logs::first_segment(url));
  const bool usable = content.size() < limits::kNameBytes && io::is_utf8(content) &&
                      content.find('\0') == std::string::npos &&
                      io::trimmed(content, false) == content;
  return usable ? content : "";
}

int run_demand(const Arguments& arguments) {
  const std::string site = io::csv_cell(
      io::guard_formula(io::require_name(arguments.required("site"), Place{"--site"}, "site")));
  const auto pattern = content_pattern(arguments);
  logs::Meter meter{arguments.whole("window", 1, INT32_MAX)};
  std::size_t read = 0;
  std::size_t unreadable = 0;
  std::size_t nameless = 0;
  std::string first_unreadable;
  for (const std::string& path : arguments.operands()) {
    std::size_t line_number = 0;
    logs::for_each_line(path, [&](std::string_view line) {
      ++line_number;
      if (line.empty() || line == "\r") return;
      if (const auto access = logs::parse_access(line)) {
        const std::string content = content_of(access->url, pattern);
        meter.add(access->second, content, access->bytes);
        ++read;
        nameless += content.empty() ? 1 : 0;
      } else if (unreadable++ == 0) {
        first_unreadable = Place{path, line_number}.text();
      }
    });
  }
  if (read == 0 && unreadable > 0) {
    refuse("{}: none of the {} line(s) is in the common or the combined log format",
           first_unreadable, unreadable);
  }
  if (unreadable > 0)
    tell(fmt::format("warning: could not read {} line(s); the first is {}", unreadable,
                     first_unreadable));
  tell(fmt::format("note: read {} line(s), of which {} named no content; averaged over {} s", read,
                   nameless, meter.span_seconds()));
  print([&](io::Output& out) {
    out << "site,content,demand\n";
    for (const auto& [content, bits] : meter.bits_per_second()) {
      out << site << "," << io::csv_cell(io::guard_formula(content)) << ","
          << format_decimal(bits, 6) << "\n";
    }
  });
  return kSuccess;
}

}  // namespace

Command demand_command() {
  return {"demand",
          "ACCESS_LOG...",
          "Turn access logs (plain, gzipped, or - for standard input) into requests.csv, in Mbit/s",
          "distts demand access.log access.log.1.gz --site Paris --window 300 > requests.csv",
          {{"site", "NAME", "the site that wrote the logs"},
           {"window", "SECONDS", "average over the last so many seconds of the log, not all of it"},
           {"content", "REGEX",
            "the content is this expression's first group, not the URL's first segment"}},
          run_demand};
}

}  // namespace dts::command
