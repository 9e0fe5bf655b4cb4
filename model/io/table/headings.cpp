#include "model/io/table/headings.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "model/errors.hpp"
#include "model/io/table/rows.hpp"

namespace dts::io {
namespace {

bool is_small_letter(char c) { return c >= 'a' && c <= 'z'; }
bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

std::optional<std::string_view> find_word(std::string_view text, Words words) {
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = std::max(end, begin + 1)) {
    for (end = begin; end < text.size() && is_capital(text[end]);) ++end;
    while (end < text.size() && is_small_letter(text[end])) ++end;
    const std::string_view word = text.substr(begin, end - begin);
    if (!word.empty() && std::count(words.begin(), words.end(), lower_case(word)) > 0) return word;
  }
  return std::nullopt;
}

}  // namespace

bool has_word(std::string_view heading, Words words) {
  return find_word(heading, words).has_value();
}

bool says_average(std::string_view heading) {
  return has_word(heading, {"avg", "average", "mean"});
}

bool is_total_label(std::string_view label) {
  const std::string key = header_key(label);
  return key == "total" || key == "totals" || key == "sum" || key == "grandtotal" ||
         key == "subtotal";
}

bool says_side_condition(std::string_view heading) {
  return has_word(heading, {"min", "minimum", "max", "maximum", "lower", "upper", "fixed", "setup",
                            "cost", "price", "penalty", "priority", "storage"});
}

void warn_of_profits(const Text& text, const ReadOptions& options) {
  constexpr std::size_t kTopBytes = 1024;
  if (options.maximize) return;
  const Words words{"profit", "profits", "revenue", "revenues", "maximize", "maximise"};
  const std::string_view name = std::string_view{text.file}.substr(text.file.rfind('/') + 1);
  const auto inside = find_word(std::string_view{text.content}.substr(0, kTopBytes), words);
  const auto word = inside ? inside : find_word(name, words);
  if (!word) return;
  const Place place{text.file, inside ? text.line_at(inside->data() - text.content.data()) : 0};
  options.tell(fmt::format(
      "warning: {}: the table says {}, but its numbers are minimised as costs; for the greatest "
      "total, give --maximize",
      place.text(), in_quotes(*word)));
}

}  // namespace dts::io
