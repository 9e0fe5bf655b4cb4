// Access logs in the common and combined formats.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace dts::logs {

struct Access {
  std::int64_t second = 0;  ///< Since 1970, in UTC.
  std::string url;          ///< From its path on. Empty if the request line had none.
  std::uint64_t bytes = 0;
};

std::optional<Access> parse_access(std::string_view line);

/// The first segment of the path, not yet decoded.
std::string_view first_segment(std::string_view url);

/// Streams a file, plain or gzipped, or standard input for "-". A line past 64 KiB is cut there.
void for_each_line(const std::string& path, const std::function<void(std::string_view)>& visit);

}  // namespace dts::logs
