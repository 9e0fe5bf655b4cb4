#include "apps/service/logs/access_log.hpp"

#include <unistd.h>
#include <zlib.h>

#include <array>
#include <charconv>
#include <chrono>
#include <memory>
#include <system_error>

#include "model/errors.hpp"

namespace dts::logs {
namespace {

template <class Integer>
bool read_number(std::string_view text, Integer& value, int base = 10) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, base);
  return error == std::errc{} && end == text.end();
}

/// As in 10/Oct/2026:13:55:36 -0700.
std::optional<std::int64_t> parse_time(std::string_view text) {
  constexpr std::string_view kMonths = "JanFebMarAprMayJunJulAugSepOctNovDec";
  if (text.size() != 26 || (text[21] != '+' && text[21] != '-')) return std::nullopt;
  const std::size_t month = kMonths.find(text.substr(3, 3));
  std::array<unsigned, 7>
      n{};  // Day, year, hour, minute, second, and the zone's hours and minutes.
  constexpr std::array<std::size_t, 7> kAt{0, 7, 12, 15, 18, 22, 24};
  for (std::size_t i = 0; i < n.size(); ++i) {
    if (!read_number(text.substr(kAt[i], i == 1 ? 4 : 2), n[i])) return std::nullopt;
  }
  if (month == std::string_view::npos || month % 3 != 0) return std::nullopt;
  const auto date = std::chrono::year{static_cast<int>(n[1])} / static_cast<int>(month / 3 + 1) /
                    static_cast<int>(n[0]);
  if (!date.ok() || n[2] > 23 || n[3] > 59 || n[4] > 60) return std::nullopt;
  const std::int64_t zone = (text[21] == '-' ? -60 : 60) * std::int64_t{n[5] * 60 + n[6]};
  return std::chrono::sys_days{date}.time_since_epoch().count() * 86400 + n[2] * 3600 + n[3] * 60 +
         n[4] - zone;
}

/// Takes the text up to the closing quote. Servers write odd bytes there as \" or \xHH.
std::optional<std::string> take_quoted(std::string_view& text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    if (text[i] == '"') {
      text.remove_prefix(i + 1);
      return plain;
    }
    const bool escaped = text[i] == '\\' && i + 1 < text.size();
    i += escaped ? 1 : 0;
    if (escaped && text[i] == 'x' && read_number(text.substr(i + 1, 2), byte, 16)) {
      plain += fmt::format("%{:02X}", byte);
      i += 2;
    } else {
      plain += text[i];
    }
  }
  return std::nullopt;
}

std::string_view take_word(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  const auto word = text.substr(0, text.find_first_of(" \r"));
  text.remove_prefix(word.size());
  return word;
}

}  // namespace

std::optional<Access> parse_access(std::string_view line) {
  constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 50;
  const std::size_t close = line.find("] \"");
  const std::size_t open = line.substr(0, close).rfind('[');
  if (close == std::string_view::npos || open == std::string_view::npos) return std::nullopt;
  const auto second = parse_time(line.substr(open + 1, close - open - 1));
  line.remove_prefix(close + 3);
  const auto request = take_quoted(line);
  unsigned status = 0;
  if (!second || !request || !read_number(take_word(line), status)) return std::nullopt;
  Access access{*second, {}, 0};
  const auto bytes = take_word(line);
  if (bytes != "-" && (!read_number(bytes, access.bytes) || access.bytes > kMostBytes))
    return std::nullopt;

  std::string_view url = *request;
  take_word(url);
  url = url.substr(std::min<std::size_t>(1, url.size()));
  url = url.substr(0, url.rfind(" HTTP/"));
  if (const std::size_t scheme = url.find("://");
      !url.starts_with('/') && scheme != std::string_view::npos) {
    url.remove_prefix(std::min(url.find('/', scheme + 3), url.size()));
  }
  if (url.starts_with('/')) access.url = url;
  return access;
}

std::string_view first_segment(std::string_view url) {
  return url.empty() ? url : url.substr(1, url.find_first_of("/?#", 1) - 1);
}

void for_each_line(const std::string& path, const std::function<void(std::string_view)>& visit) {
  constexpr std::size_t kBlockBytes = 1 << 16;
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file{
      path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rb"), gzclose};
  if (!file) refuse(Place{path}, "cannot read it: {}", std::generic_category().message(errno));
  std::string block(kBlockBytes, '\0');
  std::string line;
  std::size_t lines = 0;
  for (int count = 0; (count = gzread(file.get(), block.data(), kBlockBytes)) > 0;) {
    for (std::string_view rest{block.data(), static_cast<std::size_t>(count)};;) {
      const std::size_t end = rest.find('\n');
      line += rest.substr(0, std::min(end, kBlockBytes - line.size()));
      if (end == std::string_view::npos) break;
      visit(line);
      ++lines;
      line.clear();
      rest.remove_prefix(end + 1);
    }
  }
  int error = Z_OK;
  gzerror(file.get(), &error);
  if (error == Z_ERRNO)
    refuse(Place{path}, "cannot read it: {}", std::generic_category().message(errno));
  if (error != Z_OK) refuse({path, lines + 1}, "the gzip data is damaged or cut short");
  if (!line.empty()) visit(line);
}

}  // namespace dts::logs
