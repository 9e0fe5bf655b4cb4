// Compressed bodies.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dts::http {

bool accepts_gzip(std::string_view accept_encoding);

/// At the fastest level, which costs less time than it saves on any but a local link.
std::string gzipped(std::string_view bytes);

/// Undoes `gzip`, `deflate` or `br`, and stops soon after `limit` bytes. Nothing if it is damaged.
std::optional<std::string> unpacked(std::string_view coding, std::string_view bytes,
                                    std::size_t limit);

}  // namespace dts::http
