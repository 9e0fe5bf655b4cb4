#include "model/io/table/number_run.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "model/io/table/numbers.hpp"

namespace dts::io {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// A short number has at most seven digits, and so fewer places than this.
constexpr unsigned kWordBytes = 8;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_in_word(char c) { return c == '-' || ((c | ' ') >= 'a' && (c | ' ') <= 'z'); }

/// Eight bytes with the first lowest, in which each digit has its value.
std::uint64_t word_at(const char* text) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  return word ^ 0x3030303030303030;
}

unsigned leading_digits(std::uint64_t word) {
  return std::countr_zero(((word + 0x7676767676767676) | word) & 0x8080808080808080) / 8;
}

std::int64_t value_of(std::uint64_t word, unsigned digits) {
  word <<= 64 - 8 * digits;
  word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<std::int64_t>((10'000 * word + (word >> 32)) & 0xFFFFFFFF);
}

/// Steps through cells, up to the first that is no plain number and no missing route.
class NumberScanner {
 public:
  explicit NumberScanner(Separator separator) : separator_(separator) {}

  bool saw_blank() const { return saw_blank_; }
  std::string_view witness() const { return witness_; }

  /// Calls `visit(number, end)` for each cell, until that returns false. A whole number may keep
  /// its trailing zeros.
  template <class Visit>
  void scan(std::string_view text, Visit visit) {
    for (std::size_t at = 0;;) {
      Decimal brief;
      if (const std::size_t length =
              text.size() - at > kWordBytes ? take_short(text.data() + at, brief) : 0) {
        if (!visit(&brief, at += length)) return;
        continue;
      }
      std::optional<Decimal> number;
      const std::size_t length = take_any(text.substr(at), number);
      if (length == 0 || !visit(number ? &*number : nullptr, at += length)) return;
    }
  }

 private:
  // These two return the length of the cell with its separator, or 0.

  /// Takes the digits as one word, so that no branch depends on their number.
  [[gnu::always_inline]] std::size_t take_short(const char* cell, Decimal& number) const {
    if (std::endian::native != std::endian::little || separator_ == Separator::kWideSpace) return 0;
    std::uint64_t word = word_at(cell);
    const unsigned whole = leading_digits(word);
    if (whole == 0 || whole == kWordBytes) return 0;
    if (cell[whole] == static_cast<char>(separator_)) {
      number.digits = value_of(word, whole);
      return whole + 1;
    }
    if (!is_mark_certain_ || cell[whole] != mark_) return 0;
    word ^= (word ^ word_at(cell + 1)) & UINT64_MAX << 8 * whole;
    const unsigned digits = std::min(leading_digits(word), kWordBytes - 1);
    if (cell[digits + 1] != static_cast<char>(separator_)) return 0;
    const unsigned zeros = std::countl_zero(word << (64 - 8 * digits)) / 8;
    const unsigned places = digits - whole - std::min(zeros, digits - whole);
    number = {value_of(word, whole + places), -static_cast<std::int32_t>(places)};
    return digits + 2;
  }

  std::size_t take_any(const std::string_view text, std::optional<Decimal>& number) {
    if (!last_none_.empty() && text.size() > last_none_.size() &&
        std::equal(last_none_.begin(), last_none_.end(), text.begin(), std::equal_to{}))
      return last_none_.size();
    std::string_view rest = text;
    while (rest.starts_with(' ')) rest.remove_prefix(1);
    const std::string_view start = rest;
    number = take_decimal(rest, mark_ != 0 ? mark_ : first_mark(rest));
    if (!number) rest = {std::find_if_not(rest.begin(), rest.end(), is_in_word), rest.end()};
    const std::string_view cell{start.data(), rest.data()};
    if (!(separator_ == Separator::kWideSpace ? rest.starts_with("  ")
                                              : rest.starts_with(static_cast<char>(separator_))))
      return 0;
    const std::size_t length = text.size() - rest.size() + 1;
    if (number) {
      if (!is_mark_certain_) look_for_mark(cell);
      return length;
    }
    if (cell.empty() ? is_spacing(separator_) : !means_no_route(cell)) return 0;
    saw_blank_ |= cell.empty();
    if (separator_ != Separator::kWideSpace) last_none_ = text.substr(0, length);
    return length;
  }

  char first_mark(std::string_view cell) const {
    if (separator_ == Separator::kComma || cell.empty()) return '.';
    const auto* after = std::find_if_not(cell.begin() + 1, cell.end(), is_digit);
    return after != cell.end() && *after == ',' ? ',' : '.';
  }

  void look_for_mark(std::string_view cell) {
    const auto* mark =
        std::find_if(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; });
    if (mark == cell.end()) return;
    mark_ = *mark;
    const std::size_t lead = cell.find_first_of(kDigits);
    const std::size_t at = mark - cell.begin();
    is_mark_certain_ = lead > at || at > lead + 3 || cell[lead] == '0' ||
                       std::min(cell.find_first_not_of(kDigits, at + 1), cell.size()) != at + 4;
    if (is_mark_certain_ || witness_.empty()) witness_ = cell;
  }

  Separator separator_;
  bool saw_blank_ = false;
  std::string_view last_none_;  ///< With its separator.
  char mark_ = 0;
  bool is_mark_certain_ = false;
  std::string_view witness_;
};

/// Whether a table of `kWordBytes` entries has one for its places.
bool has_few_places(const Decimal& number) {
  return static_cast<unsigned>(-number.exponent) < kWordBytes && !number.floating;
}

void count_numbers(std::span<const RunFinder::Cell> cells, NumberRun& run) {
  std::array<std::int64_t, kWordBytes> largest{};
  for (const auto& [number, end, is_none] : cells) {
    if (is_none) {
      ++run.nones;
    } else if (!has_few_places(number)) {
      run.profile.add(number);
    } else if (std::abs(number.digits) > largest[-number.exponent]) {
      largest[-number.exponent] = std::abs(number.digits);
    }
  }
  for (int places = 0; places < std::ssize(largest); ++places)
    run.profile.add(make_decimal(largest[places], places));
}

}  // namespace

NumberRun RunFinder::find(std::string_view rest, std::size_t offset) {
  constexpr std::size_t kLeastCells = 32;
  NumberScanner scanner{separator_};
  cells_.clear();
  scanner.scan(rest, [&](const Decimal* number, std::size_t end) {
    Cell& cell = cells_.emplace_back();
    cell.end = static_cast<std::uint32_t>(end);
    cell.is_none = number == nullptr;
    if (number != nullptr) cell.number = {number->digits, number->exponent, number->floating};
    return true;
  });
  // What follows the last number may be padding, and the cells before it are the rim.
  while (!cells_.empty() && cells_.back().is_none) cells_.pop_back();
  if (cells_.size() < kLeastCells + NumberRun::kRim) return {};
  cells_.resize(cells_.size() - NumberRun::kRim);
  NumberRun run{text_, offset, cells_.back().end, separator_, cells_.size()};
  run.has_blank = scanner.saw_blank();
  run.witness = scanner.witness();
  count_numbers(cells_, run);
  return run;
}

void read_costs(const NumberRun& run, Draft& draft, Cost* costs) {
  // What a last digit is worth, by its place. A scale is too fine for one only if it is always 0.
  std::array<std::int64_t, kWordBytes> worth{};
  const int finest = draft.cost_scale.places;
  for (int places = 0; places < std::ssize(worth); ++places)
    worth[places] = to_units(Decimal{1}, std::min(finest - places, 18), Rounding::kDown);
  const Cost* const end = costs + run.cells;
  const std::string bytes = run.text->part(run.offset, run.bytes + 1);  // A wide space is two.
  NumberScanner{run.separator}.scan(bytes, [&](const Decimal* number, std::size_t) {
    *costs = number == nullptr ? kNoRoute
             : has_few_places(*number) && -number->exponent <= finest
                 ? Cost{number->digits * worth[-number->exponent]}
                 : scaled_cost(*number, draft);
    return ++costs != end;
  });
  ensure(costs == end, "a run reads as it did before");
}

}  // namespace dts::io
