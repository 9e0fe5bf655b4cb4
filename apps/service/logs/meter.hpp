#pragma once

#include <map>
#include <optional>
#include <string>

#include "model/types.hpp"

namespace dts::logs {

/// Adds up bytes by content. Lines may come in any order. Memory grows with the contents, and with
/// the window if there is one, never with the length of the log.
class Meter {
 public:
  explicit Meter(std::optional<std::int64_t> window_seconds) : window_(window_seconds) {}

  /// An empty content only extends the time span.
  void add(std::int64_t second, const std::string& content, std::uint64_t bytes);

  /// From the first line to the last, at least 1, and at most the window.
  std::int64_t span_seconds() const;

  /// Rounded to the nearest, but never down to 0.
  std::map<std::string, Total> bits_per_second() const;

 private:
  std::optional<std::int64_t> window_;
  std::int64_t first_ = INT64_MAX;
  std::int64_t last_ = INT64_MIN;
  std::map<std::int64_t, std::map<std::string, Total>>
      bytes_;  ///< By second, if there is a window.
};

}  // namespace dts::logs
