#include "model/io/workbook/package.hpp"

#include <expat.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <exception>

#include "model/errors.hpp"
#include "model/limits.hpp"
#include "model/names.hpp"

namespace dts::io {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

/// One pass of Expat. No exception may cross its frames, so a handler's is kept and thrown after.
class XmlParser {
 public:
  XmlParser(const XmlHandler& handler, std::string place)
      : handler_(handler), place_(std::move(place)) {
    if (!parser_) throw std::bad_alloc{};
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }

  /// An empty block is the last.
  void feed(std::string_view block) {
    constexpr std::size_t kMostTagBytes = 1 << 20;
    const int size = static_cast<int>(block.size());
    since_event_ += block.size();
    const XML_Status status = XML_Parse(parser_.get(), block.data(), size, size == 0 ? 1 : 0);
    if (thrown_) std::rethrow_exception(thrown_);
    if (status != XML_STATUS_OK) reject(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    if (since_event_ > kMostTagBytes) reject("a tag of over 1 MiB");
  }

 private:
  [[noreturn]] void reject(std::string_view cause) const {
    refuse("{} is damaged ({}); save the workbook again", place_, cause);
  }

  template <class Work>
  static void guarded(void* data, Work work) {
    auto& self = *static_cast<XmlParser*>(data);
    if (self.thrown_) return;
    self.since_event_ = 0;
    try {
      work(self);
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* data, const char* name, const char** attributes) {
    guarded(data, [&](XmlParser& self) {
      constexpr std::size_t kMostDepth = 100;
      if (++self.depth_ > kMostDepth) self.reject("elements nested too deeply");
      self.handler_.open({local_name(name), attributes});
    });
  }

  static void on_close(void* data, const char* name) {
    guarded(data, [&](XmlParser& self) {
      --self.depth_;
      if (self.handler_.close) self.handler_.close(local_name(name));
    });
  }

  static void on_text(void* data, const char* text, int size) {
    guarded(data, [&](XmlParser& self) {
      if (self.handler_.text) self.handler_.text({text, static_cast<std::size_t>(size)});
    });
  }

  /// No spreadsheet writes one, and its entities could expand past any limit.
  static void on_doctype(void* data, const char*, const char*, const char*, int) {
    guarded(data, [](XmlParser& self) { self.reject("a document type"); });
  }

  const XmlHandler& handler_;
  std::string place_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr),
                                                                  XML_ParserFree};
  std::exception_ptr thrown_;
  std::size_t depth_ = 0;
  std::size_t since_event_ = 0;
};

zip* open_archive(const std::string& bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc{};
  zip* archive = zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive == nullptr) zip_source_free(source);
  return archive;
}

}  // namespace

std::string_view Element::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == attribute) return pair[1];
  }
  return {};
}

Package::Package(std::string file, std::string bytes)
    : file_(std::move(file)),
      bytes_(std::move(bytes)),
      archive_(open_archive(bytes_), zip_discard) {
  if (!archive_) refuse(Place{file_}, "this workbook is damaged or cut short; save it again");
}

bool Package::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

void Package::spend(std::size_t bytes) {
  const std::size_t limit = limits::max_unpacked_bytes(bytes_.size());
  if (bytes > limit - spent_) {
    refuse(Place{file_},
           "this workbook unpacks past the limit of {} MiB for its size; save the sheet as CSV",
           limit >> 20);
  }
  spent_ += bytes;
}

void Package::parse(const std::string& part, const XmlHandler& handler) {
  const std::string place = fmt::format("{}: its part {}", file_, in_quotes(part));
  zip_stat_t stat;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &stat) != 0)
    refuse("{} is missing; save the workbook again", place);
  spend(stat.size);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry{
      zip_fopen_index(archive_.get(), stat.index, 0), zip_fclose};
  if (!entry) refuse("{} cannot be opened: {}", place, zip_strerror(archive_.get()));
  XmlParser parser{handler, place};
  std::array<char, 1 << 16> block{};
  std::size_t left = stat.size;
  for (zip_int64_t count = 1; count > 0; left -= count) {
    count = zip_fread(entry.get(), block.data(), block.size());
    if (count < 0 || static_cast<std::size_t>(count) > left)
      refuse("{} is damaged (a wrong size or checksum); save the workbook again", place);
    parser.feed({block.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace dts::io
