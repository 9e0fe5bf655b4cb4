// Reads the lines of one log, in whichever format each is.
#pragma once

#include "apps/service/logs/layout.hpp"

namespace dts::logs {

class LineReader {
 public:
  /// With a layout, only that is tried.
  explicit LineReader(std::optional<NginxLayout> layout = {}) : layout_(std::move(layout)) {}

  /// The line may still have its syslog header.
  Reading read(std::string_view line, Access& access);

 private:
  std::optional<NginxLayout> layout_;
  std::optional<W3cLayout> fields_;
};

/// The cure, and the line as far as a screen holds it.
std::string explain(const Reading& reading, std::string_view line);

}  // namespace dts::logs
