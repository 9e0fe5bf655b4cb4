// Numbers as written, and their exact conversion to scaled integers and back.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/types.hpp"

namespace dts {

/// digits × 10^exponent, with no trailing zero in `digits`.
struct Decimal {
  std::int64_t digits = 0;
  std::int32_t exponent = 0;
  bool floating = false;  ///< A fraction of 15 or more digits, which a program printed.

  bool operator==(const Decimal&) const = default;
  int places() const { return exponent < 0 ? -exponent : 0; }
  int magnitude() const;  ///< The m for which 10^(m-1) <= |value| < 10^m.
  double approximate() const;
};

/// A capacity without a limit. It is above all that can be written, and is written `inf`.
inline constexpr Decimal kUnlimited{1, 100'000};

/// Exact, for numbers that are not negative.
bool is_less(Decimal a, Decimal b);

/// Reads `-12.5e3`: a dot for the mark, and no separators.
std::optional<Decimal> parse_decimal(std::string_view text);

/// Takes such a number, with the mark given, off the start of the text.
std::optional<Decimal> take_decimal(std::string_view& text, char mark);

Decimal make_decimal(std::int64_t units, int places);

/// units × 10^-places, exactly, with no exponent and no trailing zero.
std::string format_decimal(Total units, int places);
std::string format_decimal(Decimal number);

enum class Rounding { kNearest, kUp, kDown };

/// The number in units of 10^-places. The caller has made sure that it fits.
std::int64_t to_units(Decimal number, int places, Rounding rounding);

/// How the numbers of one kind become integers.
struct Scale {
  int places = 0;          ///< A unit is 10^-places.
  int rounded_places = 0;  ///< What is left of a number that cannot stay exact.

  bool rounds(Decimal number) const { return number.floating || number.places() > places; }
  std::int64_t units(Decimal number, Rounding rounding) const;
  std::string format(Total units) const { return format_decimal(units, places); }
};

/// All that the choice of a scale needs to know of some numbers. Nodes merge theirs to agree.
struct NumberProfile {
  std::uint64_t places_seen = 1;  ///< Bit p: some number has p places. The top bit: too many.
  std::int32_t magnitude = -1000;
  double largest = 0;
  double sum = 0;

  void add(Decimal number);
  void merge(const NumberProfile& other);
};

/// Capacities and demands share a unit, and each kind is rounded by its own largest value.
struct AmountScales {
  Scale capacities;
  Scale demands;
};

/// The finest scale that is called for and keeps all amounts together in range, if there is one.
std::optional<AmountScales> amount_scales(const NumberProfile& capacities,
                                          const NumberProfile& demands);
std::optional<Scale> cost_scale(const NumberProfile& costs, std::size_t servers);

}  // namespace dts
