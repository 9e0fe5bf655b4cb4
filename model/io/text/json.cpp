#include "model/io/text/json.hpp"

#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>

namespace dts::io {
namespace {

using Type = JsonRecord::Type;

const std::string& field_text(const JsonRecord& record, std::string_view name, Type type,
                              std::string_view kind) {
  const auto found = record.fields.find(name);
  if (found == record.fields.end()) refuse(record.place, "the field \"{}\" is missing", name);
  if (found->second.type != type) refuse(record.place, "the field \"{}\" must be {}", name, kind);
  return found->second.text;
}

/// Takes RapidJSON's events, and so holds one record at a time however long the list is.
class ListHandler : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, ListHandler> {
 public:
  ListHandler(const Text& text, const rapidjson::StringStream& stream, std::string_view list,
              const std::function<void(const JsonRecord&)>& visit)
      : text_(text),
        stream_(stream),
        list_(list),
        visit_(visit),
        list_depth_(list.empty() ? 1 : 2) {
    document_.place = {text.file, 1};
  }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON chooses these names.
  bool Default() { return scalar(Type::kOther, ""); }
  bool Null() { return scalar(Type::kNull, ""); }
  bool Bool(bool value) { return scalar(Type::kBoolean, value ? "true" : "false"); }
  bool RawNumber(const char* s, unsigned size, bool) { return scalar(Type::kNumber, {s, size}); }
  bool String(const char* s, unsigned size, bool) { return scalar(Type::kString, {s, size}); }
  bool Key(const char* s, unsigned size, bool) {
    key_.assign(s, size);
    return true;
  }
  bool StartObject() {
    if (in_list_ && depth_ == list_depth_) {
      record_.fields.clear();
      record_.place = here();
    } else {
      Default();
    }
    return descend();
  }
  bool EndObject(unsigned) {
    if (--depth_ == list_depth_ && in_list_) visit_(record_);
    return true;
  }
  bool StartArray() {
    Default();
    if (depth_ + 1 == list_depth_ && key_ == list_) in_list_ = found_ = true;
    return descend();
  }
  bool EndArray(unsigned) {
    if (--depth_ < list_depth_) in_list_ = false;
    return true;
  }
  // NOLINTEND(readability-identifier-naming)

  JsonRecord finish() {
    if (found_) return std::move(document_);
    if (list_.empty()) refuse(document_.place, "expected a list of objects, as in [{{...}}]");
    refuse(document_.place, "there is no list \"{}\"", list_);
  }

 private:
  Place here() {
    for (; counted_ < stream_.Tell(); ++counted_) line_ += text_.ends_line(counted_) ? 1 : 0;
    return {text_.file, line_};
  }

  bool descend() {
    constexpr int kDeepest = 64;
    if (++depth_ > kDeepest) refuse(here(), "nested past the limit of {} levels", kDeepest);
    return true;
  }

  bool scalar(Type type, std::string_view value) {
    if (in_list_ && depth_ == list_depth_)
      refuse(here(), "each item of the list must be an object");
    if (depth_ != (in_list_ ? list_depth_ + 1 : 1)) return true;
    if (!is_utf8(value)) refuse(here(), "a string is not valid UTF-8");
    JsonRecord& record = in_list_ ? record_ : document_;
    if (!record.fields.emplace(key_, JsonRecord::Field{type, std::string{value}}).second) {
      refuse(here(), "the field {} is given twice", in_quotes(key_));
    }
    return true;
  }

  const Text& text_;
  const rapidjson::StringStream& stream_;
  std::string_view list_;
  const std::function<void(const JsonRecord&)>& visit_;
  int list_depth_;
  int depth_ = 0;
  bool in_list_ = false;
  bool found_ = false;
  std::string key_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
  JsonRecord document_;
  JsonRecord record_;
};

}  // namespace

std::string json_string(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      (literal += '\\') += c;
    } else if (static_cast<unsigned char>(c) < 0x20 || c == '<' || c == '\x7F') {
      literal += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      literal += c;
    }
  }
  return literal + '"';
}

std::string json_strings(std::span<const std::string> texts) {
  std::string list;
  for (const std::string& text : texts) list += (list.empty() ? "" : ", ") + json_string(text);
  return "[" + list + "]";
}

bool JsonRecord::is(std::string_view name, Type type) const {
  const auto field = fields.find(name);
  return field != fields.end() && field->second.type == type;
}

const std::string& JsonRecord::string(std::string_view name) const {
  return field_text(*this, name, Type::kString, "a string");
}

Decimal JsonRecord::number(std::string_view name) const {
  const auto value = parse_decimal(field_text(*this, name, Type::kNumber, "a number"));
  if (!value) refuse(place, "the number in \"{}\" is past the limits", name);
  return *value;
}

bool JsonRecord::boolean(std::string_view name) const {
  return field_text(*this, name, Type::kBoolean, "true or false") == "true";
}

JsonRecord read_json_list(const Text& text, std::string_view list,
                          const std::function<void(const JsonRecord&)>& visit) {
  rapidjson::StringStream stream{text.content.c_str()};
  ListHandler handler{text, stream, list, visit};
  const rapidjson::ParseResult result =
      rapidjson::Reader{}.Parse<rapidjson::kParseNumbersAsStringsFlag>(stream, handler);
  if (result.IsError() || stream.Tell() != text.content.size()) {
    refuse({text.file, text.line_at(result.Offset())}, "this is not valid JSON: {}",
           result.IsError() ? rapidjson::GetParseError_En(result.Code()) : "it holds a zero byte");
  }
  return handler.finish();
}

}  // namespace dts::io
