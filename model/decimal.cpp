#include "model/decimal.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/limits.hpp"

namespace dts {
namespace {

constexpr int kMostDigits = 18;
constexpr int kFloatingDigits = 15;
constexpr int kRoundedDigits = 12;
constexpr int kTooFineBit = 63;

constexpr auto kPowersOfTen = [] {
  std::array<std::int64_t, kMostDigits + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Removes a sign, and says whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

std::optional<int> parse_exponent(std::string_view text) {
  const bool minus = take_sign(text);
  if (text.empty() || text.size() > 4 || !std::all_of(text.begin(), text.end(), is_digit)) {
    return std::nullopt;
  }
  int value = 0;
  for (const char c : text) value = value * 10 + (c - '0');
  return minus ? -value : value;
}

Decimal normalised(Decimal number) {
  if (number.digits == 0) return {};
  for (; number.digits % 10 == 0; number.digits /= 10) ++number.exponent;
  return number;
}

std::optional<Scale> choose_scale(const NumberProfile& profile, double bound, std::int64_t limit) {
  const auto fits = [&](int places) {
    return bound * std::pow(10.0, places) <= static_cast<double>(limit);
  };
  if (!fits(0)) return std::nullopt;
  Scale scale;
  scale.rounded_places = std::clamp(kRoundedDigits - profile.magnitude, 0, limits::kDecimalPlaces);
  while (!fits(scale.rounded_places)) --scale.rounded_places;
  for (int places = 0; places <= kTooFineBit; ++places) {
    if ((profile.places_seen >> places & 1U) == 0) continue;
    const bool exact = places <= limits::kDecimalPlaces && fits(places);
    scale.places = std::max(scale.places, exact ? places : scale.rounded_places);
  }
  return scale;
}

}  // namespace

int Decimal::magnitude() const {
  const auto* above = std::upper_bound(kPowersOfTen.begin(), kPowersOfTen.end(), std::abs(digits));
  return static_cast<int>(above - kPowersOfTen.begin()) + exponent;
}

double Decimal::approximate() const {
  const auto value = static_cast<double>(digits);
  if (std::abs(exponent) > kMostDigits) return value * std::pow(10.0, exponent);
  const auto power = static_cast<double>(kPowersOfTen[std::abs(exponent)]);
  return exponent < 0 ? value / power : value * power;
}

bool is_less(Decimal a, Decimal b) {
  if (a.digits == 0 || b.digits == 0) return a.digits < b.digits;
  if (a.magnitude() != b.magnitude()) return a.magnitude() < b.magnitude();
  const int finest = std::min(a.exponent, b.exponent);
  return Total{a.digits} * kPowersOfTen.at(a.exponent - finest) <
         Total{b.digits} * kPowersOfTen.at(b.exponent - finest);
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  if (text.size() > limits::kNumberBytes) return std::nullopt;
  const bool minus = take_sign(text);
  Decimal number;
  int significant = 0;
  bool after_mark = false;
  bool any_digit = false;
  bool lost_digits = false;
  for (; !text.empty() && text[0] != 'e' && text[0] != 'E'; text.remove_prefix(1)) {
    const char c = text[0];
    if (c == '.' && !after_mark) {
      after_mark = true;
      continue;
    }
    if (!is_digit(c)) return std::nullopt;
    any_digit = true;
    if (after_mark) --number.exponent;
    if (significant == kMostDigits) {
      ++number.exponent;
      lost_digits |= c != '0';
    } else {
      number.digits = number.digits * 10 + (c - '0');
      significant += number.digits != 0 ? 1 : 0;
    }
  }
  if (!any_digit) return std::nullopt;
  if (!text.empty()) {
    const auto exponent = parse_exponent(text.substr(1));
    if (!exponent) return std::nullopt;
    number.exponent += *exponent;
  }
  // A last digit that is not zero keeps rounding up honest about the digits that were cut.
  if (lost_digits && number.digits % 10 == 0) ++number.digits;
  number = normalised(number);
  number.floating =
      lost_digits || (number.exponent < 0 && number.digits >= kPowersOfTen[kFloatingDigits - 1]);
  if (minus) number.digits = -number.digits;
  return number;
}

Decimal make_decimal(std::int64_t units, int places) { return normalised({units, -places, false}); }

std::string format_decimal(Total units, int places) {
  if (units == 0) return "0";
  std::string text;  // Built backwards.
  auto rest = static_cast<unsigned __int128>(units < 0 ? -units : units);
  for (int place = places; rest != 0 || place >= 0; --place, rest /= 10) {
    const auto digit = static_cast<char>('0' + static_cast<int>(rest % 10));
    if (place == 0 && !text.empty()) text += '.';
    if (place <= 0 || digit != '0' || !text.empty()) text += digit;
  }
  if (units < 0) text += '-';
  std::reverse(text.begin(), text.end());
  return text;
}

std::string format_decimal(Decimal number) {
  if (number == kUnlimited) return "inf";
  return format_decimal(number.digits, number.places()) +
         std::string(static_cast<std::size_t>(std::max(0, number.exponent)), '0');
}

std::int64_t to_units(Decimal number, int places, Rounding rounding) {
  if (number.digits == 0) return 0;
  const int shift = number.exponent + places;
  if (shift >= 0) return number.digits * kPowersOfTen.at(shift);
  Total divisor = 1;
  for (int i = 0; i < std::min(-shift, kMostDigits + 2); ++i) divisor *= 10;
  const Total size = std::abs(number.digits);
  const bool away = rounding == Rounding::kNearest
                        ? 2 * (size % divisor) >= divisor
                        : size % divisor != 0 && (rounding == Rounding::kUp) == (number.digits > 0);
  const auto rounded = static_cast<std::int64_t>(size / divisor) + (away ? 1 : 0);
  return number.digits < 0 ? -rounded : rounded;
}

std::int64_t Scale::units(Decimal number, Rounding rounding) const {
  if (rounds(number)) {
    const int kept = std::min(rounded_places, places);
    number = make_decimal(to_units(number, kept, rounding), kept);
  }
  return to_units(number, places, rounding);
}

void NumberProfile::add(Decimal number) {
  if (number.digits == 0) return;
  const int bit = number.floating ? kTooFineBit : std::min(number.places(), kTooFineBit);
  places_seen |= std::uint64_t{1} << bit;
  const double size = std::abs(number.approximate());
  sum += size;
  if (size >= largest) {
    largest = size;
    magnitude = std::max(magnitude, number.magnitude());
  }
}

void NumberProfile::merge(const NumberProfile& other) {
  places_seen |= other.places_seen;
  magnitude = std::max(magnitude, other.magnitude);
  largest = std::max(largest, other.largest);
  sum += other.sum;
}

std::optional<AmountScales> amount_scales(const NumberProfile& capacities,
                                          const NumberProfile& demands) {
  const double sum = capacities.sum + demands.sum;
  auto of_capacities = choose_scale(capacities, sum, limits::kAmountUnits);
  auto of_demands = choose_scale(demands, sum, limits::kAmountUnits);
  if (!of_capacities || !of_demands) return std::nullopt;
  of_capacities->places = of_demands->places = std::max(of_capacities->places, of_demands->places);
  return AmountScales{*of_capacities, *of_demands};
}

std::optional<Scale> cost_scale(const NumberProfile& costs, std::size_t servers) {
  return choose_scale(costs, costs.largest, limits::max_cost_units(servers));
}

}  // namespace dts
