// What a URL asks for, and for whose viewer. The exported configurations follow the same rules.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace dts::logs {

struct Subject {
  std::string content;  ///< Empty if the URL names none that a CSV file could hold.
  std::string via;      ///< The site that the prefix `/_via/SITE` names. Anyone can type one.
};

/// How a site's name stands in that prefix, before it is percent-encoded.
std::string via_name(std::string site);

class ContentRule {
 public:
  /// The content is the pattern's first group, or else the first segment of the path, once `//`,
  /// `.` and `..` are resolved. Refuses a pattern that is wrong or has no group.
  explicit ContentRule(const std::optional<std::string>& pattern);

  Subject subject_of(std::string_view url) const;

 private:
  std::function<std::string_view(std::string_view)> match_;
};

}  // namespace dts::logs
