#include "model/io/text/long_file.hpp"

#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "model/io/text/text.hpp"
#include "model/limits.hpp"

namespace dts::io {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{1} << 16;
constexpr std::size_t kLeastFileBytes = 16 * kPieceBytes;

/// Shorter lines have no middle that could stay on the disk.
constexpr std::size_t kLeastLineBytes = 128;

bool is_unchanged(const struct stat& before, const struct stat& now) {
  return now.st_size == before.st_size && now.st_mtim.tv_sec == before.st_mtim.tv_sec &&
         now.st_mtim.tv_nsec == before.st_mtim.tv_nsec;
}

}  // namespace

std::shared_ptr<const LongFile> LongFile::open(const std::filesystem::path& path) {
  std::error_code unknown;
  const std::size_t size = std::filesystem::file_size(path, unknown);
  if (unknown || size < kLeastFileBytes || size > limits::kFileBytes) return nullptr;
  auto file = std::make_shared<LongFile>();
  file->name_ = path;
  file->file_.reset(std::fopen(path.c_str(), "rbe"));
  if (!file->file_ || fstat(fileno(file->file_.get()), &file->opened_) != 0) return nullptr;
  while (file->read(0, kByteOrderMark.size()) == kByteOrderMark)
    file->start_ += kByteOrderMark.size();
  return file->find_pieces() ? file : nullptr;
}

bool LongFile::find_pieces() {
  for (std::size_t offset = 0, wanted = kPieceBytes; wanted <= limits::kLineBytes;) {
    std::string piece = read(offset, wanted);
    const bool is_last = piece.size() < wanted;
    if (!is_last) piece.resize(piece.rfind('\n') + 1);
    // Warnings look at the top of a file in the first piece alone, so a short title is too little.
    if (!is_last && piece.size() < (offset == 0 ? kPieceBytes / 2 : 1)) {
      wanted *= 2;
      continue;
    }
    if (piece.find('\0') != std::string::npos || piece.ends_with('\x1A') || !is_utf8(piece))
      return false;
    if (offset == 0 && kLeastLineBytes * std::count(piece.begin(), piece.end(), '\n') > wanted)
      return false;
    ends_.push_back(offset += piece.size());
    if (is_last) return true;
  }
  return false;
}

std::string LongFile::read(std::size_t offset, std::size_t bytes) const {
  const int descriptor = fileno(file_.get());
  std::string text(bytes, '\0');
  std::size_t size = 0;
  while (size < bytes) {
    const ssize_t count =
        pread(descriptor, &text[size], bytes - size, static_cast<off_t>(start_ + offset + size));
    if (count == 0) break;
    if (count < 0 && errno != EINTR)
      refuse(Place{name_}, "cannot read it: {}", std::generic_category().message(errno));
    size += std::max<ssize_t>(count, 0);
  }
  if (struct stat now = {}; fstat(descriptor, &now) != 0 || !is_unchanged(opened_, now))
    refuse(Place{name_}, "the file changed while it was read; wait until it is written");
  text.resize(size);
  return text;
}

std::string LongFile::piece_at(std::size_t offset) const {
  const auto end = std::upper_bound(ends_.begin(), ends_.end(), offset);
  return end == ends_.end() ? std::string{} : read(offset, *end - offset);
}

}  // namespace dts::io
