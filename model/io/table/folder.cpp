#include "model/io/table/folder.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "model/errors.hpp"
#include "model/io/table/rows.hpp"

namespace dts::io {
namespace {

constexpr std::array<std::string_view, 4> kEndings{".csv", ".tsv", ".txt", ".xlsx"};

std::size_t rank_of_ending(const std::filesystem::path& name) {
  return std::find(kEndings.begin(), kEndings.end(), name.extension().native()) - kEndings.begin();
}

}  // namespace

Text read_table(const std::filesystem::path& path, const Notify& notify) {
  std::string bytes = read_bytes(path);
  if (looks_like_workbook(bytes)) return Workbook{path, std::move(bytes)}.read_table({}, notify);
  return decode(path, std::move(bytes), notify);
}

Folder::Folder(const std::filesystem::path& path) : name_(path) {
  std::error_code error;
  for (const auto& file : std::filesystem::directory_iterator{path, error}) {
    const std::string name = file.path().filename();
    const std::filesystem::path lower = lower_case(name);
    // Editors keep their locks and drafts under such names.
    if (rank_of_ending(lower) == kEndings.size() || name.find_first_of(".~") == 0) continue;
    entries_.push_back(
        {lower.stem(), name, rank_of_ending(lower), [at = file.path()](const Notify& notify) {
           auto text = open_long_text(at);
           return text ? std::move(*text) : read_table(at, notify);
         }});
  }
  if (error) refuse(Place{name_}, "cannot read it: {}", error.message());
  std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.rank, a.name) < std::tie(b.rank, b.name);
  });
}

Folder::Folder(Workbook& workbook) : name_(workbook.file()), of_sheets_(true) {
  for (const Workbook::Sheet& sheet : workbook.sheets()) {
    const std::filesystem::path lower = lower_case(trimmed(sheet.name, true));
    entries_.push_back(
        {rank_of_ending(lower) < kEndings.size() ? lower.stem() : lower, sheet.name, 0,
         [&workbook, &sheet](const Notify& notify) { return workbook.read(sheet, notify); }});
  }
}

const Folder::Entry* Folder::find(const std::function<bool(const std::string&)>& passes) const {
  const Entry* found = nullptr;
  for (const Entry& entry : entries_) {
    if (!passes(entry.stem)) continue;
    if (found == nullptr) {
      found = &entry;
    } else if (entry.stem != found->stem || entry.rank == found->rank) {
      refuse(Place{name_}, "both {} and {} are here; remove one", printable(found->name),
             printable(entry.name));
    }
  }
  return found;
}

const Folder::Entry* Folder::find(const std::string& stem) const {
  return find([&](const std::string& other) { return other == stem; });
}

std::string Folder::describe(const std::string& stem) const {
  return of_sheets_ ? "sheet " + in_quotes(stem) : stem + ".csv";
}

}  // namespace dts::io
