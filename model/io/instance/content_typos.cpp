#include "model/io/instance/content_typos.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "model/io/table/spellings.hpp"

namespace dts::io {
namespace {

/// Whether one character was changed, added, dropped or swapped with the next. Names that differ
/// in a digit, or that are short, are more likely a series than a slip.
bool is_one_slip(std::string_view a, std::string_view b) {
  constexpr std::size_t kLeastBytes = 4;
  if (std::min(a.size(), b.size()) < kLeastBytes || a.size() > b.size() + 1 ||
      b.size() > a.size() + 1)
    return false;
  for (; !a.empty() && !b.empty() && a.front() == b.front(); b.remove_prefix(1)) a.remove_prefix(1);
  for (; !a.empty() && !b.empty() && a.back() == b.back(); b.remove_suffix(1)) a.remove_suffix(1);
  const bool swapped = a.size() == 2 && b.size() == 2 && a[0] == b[1] && a[1] == b[0];
  const auto has_digit = [](std::string_view text) {
    return text.find_first_of("0123456789") != std::string_view::npos;
  };
  return (swapped || (a.size() <= 1 && b.size() <= 1)) && !has_digit(a) && !has_digit(b);
}

}  // namespace

void warn_of_content_typos(const Draft& draft, std::size_t held, std::string_view file,
                           const ReadOptions& options) {
  constexpr std::size_t kMostWarnings = 5;
  constexpr std::size_t kMostComparisons = 5'000'000;
  const Names& contents = draft.catalog.contents;
  std::vector<bool> is_asked(contents.size());
  for (const Demand& demand : draft.demands) is_asked[demand.content] = true;
  if (!options.notify || std::count(is_asked.begin(), is_asked.begin() + held, false) == 0) return;
  Names asked;
  for (std::size_t i = contents.size(); i-- > 0;) {  // Those that nobody names as held come first.
    if (is_asked[i]) asked.add(contents[i]);
  }
  const Spellings any_case{asked, true};
  std::size_t warnings = 0;
  std::size_t comparisons = 0;
  for (std::size_t i = 0; i < held && warnings < kMostWarnings; ++i) {
    if (is_asked[i]) continue;
    std::optional<std::size_t> near = any_case.find(contents[i]);
    for (std::size_t j = 0; !near && j < asked.size() && ++comparisons < kMostComparisons; ++j) {
      if (is_one_slip(contents[i], asked[j])) near = j;
    }
    if (!near) continue;
    ++warnings;
    options.tell(fmt::format(
        "warning: {}: nobody asks for {}, but {} is near it and is asked for; contents must match "
        "exactly",
        file, in_quotes(contents[i]), in_quotes(asked[*near])));
  }
}

}  // namespace dts::io
