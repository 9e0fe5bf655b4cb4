// A zip archive of XML parts, as a workbook is. libzip and Expat stay behind this header.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace dts::io {

/// Names come without their namespace's prefix.
struct Element {
  std::string_view name;
  const char** attributes;

  /// Empty if it is absent.
  std::string_view operator[](std::string_view attribute) const;
};

struct XmlHandler {
  std::function<void(const Element&)> open;
  std::function<void(std::string_view)> text = {};
  std::function<void(std::string_view)> close = {};
};

class Package {
 public:
  Package(std::string file, std::string bytes);
  Package(const Package&) = delete;
  Package& operator=(const Package&) = delete;

  const std::string& file() const { return file_; }
  bool has(const std::string& part) const;

  /// Streams a part through the handler.
  void parse(const std::string& part, const XmlHandler& handler);

  /// Counts bytes that come out of the archive, and refuses it once they are past the limit.
  void spend(std::size_t bytes);

 private:
  std::string file_;
  std::string bytes_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t spent_ = 0;
};

}  // namespace dts::io
