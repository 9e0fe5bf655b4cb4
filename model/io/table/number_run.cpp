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
constexpr int kWordBytes = 8;

/// Eight bytes with the first lowest, in which each digit has its value.
std::uint64_t word_at(const char* text) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  return word ^ 0x3030303030303030;
}

int leading_digits(std::uint64_t word) {
  return std::countr_zero(((word + 0x7676767676767676) | word) & 0x8080808080808080) / 8;
}

std::int64_t value_of(std::uint64_t word, int digits) {
  word <<= 64 - 8 * digits;
  word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF;
  return static_cast<std::int64_t>((10'000 * word + (word >> 32)) & 0xFFFFFFFF);
}

/// Steps through cells, up to the first that is no plain number and no missing route.
class NumberScanner {
 public:
  NumberScanner(std::string_view text, Separator separator) : rest_(text), separator_(separator) {}

  std::size_t bytes_left() const { return rest_.size(); }
  bool saw_blank() const { return saw_blank_; }
  std::string_view witness() const { return witness_; }

  /// Takes the digits as one word, so that no branch depends on their number. A whole number keeps
  /// its trailing zeros.
  bool next_short(Decimal& number) {
    if (std::endian::native != std::endian::little || rest_.size() <= kWordBytes) return false;
    std::uint64_t word = word_at(rest_.data());
    const int whole = leading_digits(word);
    if (whole == 0 || whole == kWordBytes) return false;
    int digits = whole;
    int length = whole;
    if (is_mark_certain_ && rest_[whole] == mark_) {
      word ^= (word ^ word_at(rest_.data() + 1)) & UINT64_MAX << 8 * whole;
      digits = std::min(leading_digits(word), kWordBytes - 1);
      length = digits + 1;
    }
    if (separator_ == Separator::kWideSpace || rest_[length] != static_cast<char>(separator_))
      return false;
    const int to_last_nonzero = (71 - std::countl_zero(word << (64 - 8 * digits))) / 8;
    digits = std::max(whole, digits - kWordBytes + to_last_nonzero);
    number = {value_of(word, digits), whole - digits};
    rest_.remove_prefix(length + 1);
    return true;
  }

  bool next(std::optional<Decimal>& number) {
    std::string_view rest = rest_;
    while (rest.starts_with(' ')) rest.remove_prefix(1);
    const std::string_view start = rest;
    number = take_decimal(rest, mark_ != 0 ? mark_ : first_mark(rest));
    if (!number) {
      const auto is_word = [](char c) {
        return c == '-' || ((c | ' ') >= 'a' && (c | ' ') <= 'z');
      };
      rest = {std::find_if_not(rest.begin(), rest.end(), is_word), rest.end()};
    }
    const std::string_view cell{start.data(), rest.data()};
    if (!(separator_ == Separator::kWideSpace ? rest.starts_with("  ")
                                              : rest.starts_with(static_cast<char>(separator_))))
      return false;
    if (!number && (cell.empty() ? is_spacing(separator_) : !means_no_route(cell))) return false;
    saw_blank_ |= cell.empty();
    if (number && !is_mark_certain_) look_for_mark(cell);
    rest_ = rest.substr(1);
    return true;
  }

 private:
  char first_mark(std::string_view cell) const {
    if (separator_ == Separator::kComma) return '.';
    const std::size_t after = cell.find_first_not_of(kDigits, 1);
    return after < cell.size() && cell[after] == ',' ? ',' : '.';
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

  std::string_view rest_;
  Separator separator_;
  bool saw_blank_ = false;
  char mark_ = 0;
  bool is_mark_certain_ = false;
  std::string_view witness_;
};

void count_numbers(std::span<const RunFinder::Cell> cells, NumberRun& run) {
  std::array<std::int64_t, kWordBytes> largest{};  // By places.
  for (const auto& [number, end] : cells) {
    if (!number) {
      ++run.nones;
    } else if (number->exponent > 0 || number->places() >= kWordBytes || number->floating) {
      run.profile.add(*number);
    } else if (std::abs(number->digits) > largest[number->places()]) {
      largest[number->places()] = std::abs(number->digits);
    }
  }
  for (int places = 0; places < kWordBytes; ++places)
    run.profile.add(make_decimal(largest[places], places));
}

}  // namespace

NumberRun RunFinder::find(std::string_view rest, std::size_t offset) {
  constexpr std::size_t kLeastCells = 32;
  NumberScanner scanner{rest, separator_};
  std::size_t count = 0;
  for (;; ++count) {
    if (count == cells_.size()) cells_.resize(2 * count + kLeastCells);
    Cell& cell = cells_[count];
    if (!scanner.next_short(cell.number.emplace()) && !scanner.next(cell.number)) break;
    cell.end = rest.size() - scanner.bytes_left();
  }
  // What follows the last number may be padding, and the cells before it are the rim.
  while (count > 0 && !cells_[count - 1].number) --count;
  if (count < kLeastCells + NumberRun::kRim) return {};
  count -= NumberRun::kRim;
  NumberRun run{text_, offset, cells_[count - 1].end, separator_, count};
  run.has_blank = scanner.saw_blank();
  run.witness = scanner.witness();
  count_numbers(std::span{cells_}.first(count), run);
  return run;
}

void read_costs(const NumberRun& run, Draft& draft, Cost* costs) {
  const std::string bytes = run.text->part(run.offset, run.bytes + 1);  // A wide space is two.
  NumberScanner scanner{bytes, run.separator};
  // What a last digit is worth, by its place. A scale is too fine for one only if it is always 0.
  std::array<std::int64_t, kWordBytes> worth{};
  const int finest = draft.cost_scale.places;
  for (int places = 0; places < kWordBytes; ++places)
    worth[places] = to_units(Decimal{1}, std::min(finest - places, 18), Rounding::kDown);
  std::optional<Decimal> number;
  for (Cost& cost : std::span{costs, run.cells}) {
    if (Decimal brief; scanner.next_short(brief)) {
      cost = brief.places() <= finest ? Cost{brief.digits * worth[brief.places()]}
                                      : scaled_cost(brief, draft);
    } else {
      ensure(scanner.next(number), "a run reads as it did before");
      cost = number ? scaled_cost(*number, draft) : kNoRoute;
    }
  }
}

}  // namespace dts::io
