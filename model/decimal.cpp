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

std::optional<int> take_exponent(std::string_view& text) {
  constexpr std::size_t kLongest = 4;
  if (!text.starts_with('e') && !text.starts_with('E')) return 0;
  text.remove_prefix(1);
  const bool minus = take_sign(text);
  const std::size_t length = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
  if (length == 0 || length > kLongest) return std::nullopt;
  int value = 0;
  for (const char c : text.substr(0, length)) value = value * 10 + (c - '0');
  text.remove_prefix(length);
  return minus ? -value : value;
}

/// Appends digits to the number, and counts them. It is marked as floating if any are lost.
std::size_t take_digits(std::string_view& text, Decimal& number) {
  std::size_t i = 0;
  for (; i < text.size() && is_digit(text[i]) && number.digits < kPowersOfTen[kMostDigits - 1]; ++i)
    number.digits = number.digits * 10 + (text[i] - '0');
  for (; i < text.size() && is_digit(text[i]); ++i, ++number.exponent)
    number.floating |= text[i] != '0';
  text.remove_prefix(i);
  return i;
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

std::optional<Decimal> take_decimal(std::string_view& text, char mark) {
  std::string_view rest = text.substr(0, limits::kNumberBytes);
  const bool minus = take_sign(rest);
  Decimal number;
  const std::size_t whole = take_digits(rest, number);
  std::size_t places = 0;
  if (rest.starts_with(mark)) {
    rest.remove_prefix(1);
    places = take_digits(rest, number);
  }
  const auto exponent = take_exponent(rest);
  if (whole + places == 0 || !exponent) return std::nullopt;
  text.remove_prefix(rest.data() - text.data());
  number.exponent += *exponent - static_cast<int>(places);
  // A last digit that is not zero keeps rounding up honest about the digits that were cut.
  if (number.floating && number.digits % 10 == 0) ++number.digits;
  number = normalised(number);
  number.floating |= number.exponent < 0 && number.digits >= kPowersOfTen[kFloatingDigits - 1];
  if (minus) number.digits = -number.digits;
  return number;
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  const auto number = take_decimal(text, '.');
  return text.empty() ? number : std::nullopt;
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
  auto divisor = static_cast<std::uint64_t>(kPowersOfTen[std::min(-shift, kMostDigits)]);
  if (-shift > kMostDigits) divisor = -shift == kMostDigits + 1 ? 10 * divisor : UINT64_MAX;
  const auto size = static_cast<std::uint64_t>(std::abs(number.digits));
  const bool away = rounding == Rounding::kNearest
                        ? 2 * (size % divisor) >= divisor
                        : size % divisor != 0 && (rounding == Rounding::kUp) == (number.digits > 0);
  const auto rounded = static_cast<std::int64_t>(size / divisor) + (away ? 1 : 0);
  return number.digits < 0 ? -rounded : rounded;
}

std::int64_t Scale::units(Decimal number, Rounding rounding) const {
  if (!rounds(number) || rounded_places >= places) return to_units(number, places, rounding);
  const Decimal kept{to_units(number, rounded_places, rounding), -rounded_places};
  return to_units(kept, places, rounding);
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
