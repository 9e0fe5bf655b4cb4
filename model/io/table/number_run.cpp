#include "model/io/table/number_run.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <span>

#include "model/io/table/numbers.hpp"

namespace dts::io {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A cell with a decimal mark.
struct Fraction {
  std::uint32_t index;
  int places;
  std::string_view text;
};

/// Steps through cells, up to the first that is no short number and no missing route.
class NumberScanner {
 public:
  NumberScanner(std::string_view text, Separator separator)
      : at_(text.data()), end_(at_ + text.size()), separator_(separator) {}

  const char* position() const { return at_; }

  const std::vector<Fraction>& fractions() const { return fractions_; }

  bool next(std::int32_t& value) {
    const bool found = next_short(value) || next_of_any_form(value);
    ++index_;
    return found;
  }

 private:
  /// Up to seven digits and the separator, as one word, so that no branch depends on their number.
  bool next_short(std::int32_t& value) {
    constexpr std::uint64_t kEachByte = 0x0101010101010101;
    std::uint64_t word = 0;
    if (std::endian::native != std::endian::little || end_ - at_ < 8) return false;
    std::memcpy(&word, at_, sizeof word);
    word ^= '0' * kEachByte;
    const std::uint64_t above_nine = ((word + 0x76 * kEachByte) | word) & (0x80 * kEachByte);
    const int digits = std::countr_zero(above_nine) / 8;
    if (digits == 0 || digits == 8 || separator_ == Separator::kWideSpace ||
        at_[digits] != static_cast<char>(separator_)) {
      return false;
    }
    word <<= 64 - 8 * digits;
    word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF;
    value = static_cast<std::int32_t>((10'000 * word + (word >> 32)) & 0xFFFFFFFF);
    at_ += digits + 1;
    return true;
  }

  bool next_of_any_form(std::int32_t& value) {
    constexpr std::ptrdiff_t kMostDigits = 9;
    const char* at = at_;
    while (*at == ' ') ++at;
    const char* const start = at;
    const bool minus = *at == '-';
    const char* const first = minus ? ++at : at;
    std::uint32_t size = 0;
    for (; is_digit(*at); ++at) size = 10 * size + static_cast<std::uint32_t>(*at - '0');
    std::ptrdiff_t digits = at - first;
    int places = 0;
    const bool has_mark = at != first && is_mark(*at) && is_digit(at[1]);
    if (has_mark) {
      mark_ = *at;
      for (++at; is_digit(*at); ++at, ++places)
        size = 10 * size + static_cast<std::uint32_t>(*at - '0');
      for (digits += places; places > 0 && size % 10 == 0; --places) size /= 10;
    }
    if (digits > kMostDigits) return false;
    value = minus ? -static_cast<std::int32_t>(size) : static_cast<std::int32_t>(size);
    if (at == first) {
      while ((*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z')) ++at;
      if (at == start ? is_spacing(separator_) : !means_no_route({start, at})) return false;
      value = NumberRun::kNone;
    }
    const bool parted = separator_ == Separator::kWideSpace
                            ? at[0] == ' ' && at[1] == ' '
                            : at[0] == static_cast<char>(separator_);
    if (!parted) return false;
    if (has_mark) fractions_.push_back({index_, places, {first, at}});
    at_ = at + 1;
    return true;
  }

  bool is_mark(char c) const {
    return mark_ != 0 ? c == mark_ : c == '.' || (c == ',' && separator_ != Separator::kComma);
  }

  const char* at_;
  const char* end_;
  Separator separator_;
  std::uint32_t index_ = 0;
  char mark_ = 0;
  std::vector<Fraction> fractions_;
};

/// Gives all values the places of the longest fraction, and says whether they still fit.
bool align(NumberRun& run, std::span<const Fraction> fractions) {
  constexpr std::array<std::int64_t, 9> kTens{1,       10,        100,        1000,       10'000,
                                              100'000, 1'000'000, 10'000'000, 100'000'000};
  while (!fractions.empty() && fractions.back().index >= run.values.size())
    fractions = fractions.first(fractions.size() - 1);
  if (fractions.empty()) return true;
  for (const Fraction& fraction : fractions) run.places_seen |= 1U << fraction.places;
  run.places = static_cast<int>(std::bit_width(run.places_seen)) - 1;
  const auto is_no_grouping = [](const Fraction& fraction) {
    const std::string_view text = fraction.text;
    return text.size() < 5 || text.size() > 7 || is_digit(text[text.size() - 4]) || text[0] == '0';
  };
  const auto plain = std::find_if(fractions.begin(), fractions.end(), is_no_grouping);
  run.witness = (plain == fractions.end() ? fractions.front() : *plain).text;
  auto next = fractions.begin();
  for (std::size_t i = 0; i < run.values.size(); ++i) {
    const int own = next != fractions.end() && next->index == i ? (next++)->places : 0;
    if (run.values[i] == NumberRun::kNone) continue;
    const std::int64_t value = run.values[i] * kTens[run.places - own];
    if (std::abs(value) > INT32_MAX) return false;
    run.values[i] = static_cast<std::int32_t>(value);
  }
  return true;
}

}  // namespace

NumberRun take_number_run(std::string_view text, Separator separator) {
  constexpr std::size_t kLeastCells = 32;
  std::vector<std::int32_t> values;
  NumberScanner scanner{text, separator};
  for (std::int32_t value = 0; scanner.next(value);) values.push_back(value);
  // What follows the last number may be padding, and the cells before it are the rim.
  std::size_t size = values.size();
  while (size > 0 && values[size - 1] == NumberRun::kNone) --size;
  if (size < kLeastCells + NumberRun::kRim) return {};
  size -= NumberRun::kRim;
  std::string_view taken{text.data(), scanner.position()};
  for (std::size_t i = size; i < values.size(); ++i) {
    taken.remove_suffix(1);
    if (is_spacing(separator)) {
      taken = taken.substr(0, taken.find_last_not_of(' ', taken.rfind(' ')) + 2);
    } else {
      taken = taken.substr(0, taken.rfind(static_cast<char>(separator)) + 1);
    }
  }
  NumberRun run{taken, {values.begin(), values.begin() + size}};
  if (!align(run, scanner.fractions())) return {};
  run.nones = std::count(run.values.begin(), run.values.end(), NumberRun::kNone);
  std::int32_t largest = 0;
  for (const std::int32_t value : run.values)
    largest = std::max(largest, value == NumberRun::kNone ? 0 : std::abs(value));
  run.largest = largest;
  return run;
}

}  // namespace dts::io
