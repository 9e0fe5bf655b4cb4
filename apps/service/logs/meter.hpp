// Average rates over a stored log, by the time stamps of its lines.
//
// Two things make stamps misleading. A clock can be wrong for a line or two. And a server that
// writes a line when the download ends may stamp it with the start. Such a line is late: later ones
// stand before it. It counts at the newest time that the log had reached by then, unless the log
// turns out to be in no order at all.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/types.hpp"

namespace dts::logs {

/// Memory grows with the keys, the window and the seconds of the log, never with its lines.
class Meter {
 public:
  struct Result {
    std::map<std::string, Total> bits_per_second;  ///< Rounded, but never down to 0.
    std::int64_t seconds = 1;        ///< From the first line to the last, but at most the window.
    std::int64_t longest_pause = 0;  ///< Within those.
    std::size_t strays = 0;          ///< Lines stamped far from all others, which stretch no span.
    std::int64_t stray_second = 0;
  };

  explicit Meter(std::optional<std::int64_t> window_seconds) : window_(window_seconds) {}

  /// An empty key only extends the time span.
  void add(std::int64_t second, const std::string& key, std::uint64_t bytes);
  void end_file();
  Result result() const;

 private:
  struct Line {
    std::int64_t second;
    std::string key;
    std::uint64_t bytes;
  };
  struct Bucket {
    std::size_t lines = 0;
    std::unordered_map<std::string, Total> bytes;
  };
  using Buckets = std::map<std::int64_t, Bucket>;

  void put(Buckets& buckets, std::int64_t second, const std::string& key,
           std::uint64_t bytes) const;
  void follow_clock(Line line);
  void settle_late_lines(bool at_clock);

  std::optional<std::int64_t> window_;
  std::map<std::int64_t, std::size_t> lines_;  ///< By second.
  Buckets by_stamp_;
  Buckets by_clock_;
  std::optional<std::int64_t> clock_;
  std::optional<std::int64_t> jump_;  ///< The last line's stamp, if that was far ahead.
  std::size_t ticks_ = 0;
  std::vector<Line> late_;  ///< Since the last line that was on time.
  std::size_t longest_late_run_ = 0;
  std::int64_t greatest_delay_ = 0;
};

}  // namespace dts::logs
