// JSON in and out, with numbers kept as text so that they never pass through a double.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "model/errors.hpp"
#include "model/io/text/text.hpp"

namespace dts::io {

/// A string literal that is also safe inside an HTML script element.
std::string json_string(std::string_view text);

std::string json_strings(std::span<const std::string> texts);

/// The scalar fields of one object. The accessors refuse a field that is absent or of another type.
struct JsonRecord {
  enum class Type { kString, kNumber, kBoolean, kNull, kOther };
  struct Field {
    Type type = Type::kOther;
    std::string text;
  };

  Place place;
  std::map<std::string, Field, std::less<>> fields;

  bool has(std::string_view name) const { return fields.contains(name); }
  bool is(std::string_view name, Type type) const;
  const std::string& string(std::string_view name) const;
  Decimal number(std::string_view name) const;
  bool boolean(std::string_view name) const;
};

/// Visits each object of a list: the document itself if `list` is empty, else its field of that
/// name. Returns the document's own scalar fields.
JsonRecord read_json_list(const Text& text, std::string_view list,
                          const std::function<void(const JsonRecord&)>& visit);

}  // namespace dts::io
