#include "model/io/table/units.hpp"

#include <algorithm>
#include <cctype>
#include <optional>

#include "model/names.hpp"

namespace dts::io {
namespace {

struct Unit {
  char prefix;
  std::optional<bool> bytes;  ///< Unknown where the letter case cannot tell, as in "MBPS".
};

std::optional<Unit> unit_in(std::string_view heading) {
  const std::string lower = lower_case(heading);
  const auto is_letter = [&](std::size_t i) {
    return i < lower.size() && lower[i] >= 'a' && lower[i] <= 'z';
  };
  const bool cased = std::any_of(heading.begin(), heading.end(),
                                 [](unsigned char c) { return std::islower(c) != 0; });
  for (std::size_t at = 1; at < lower.size(); ++at) {
    const char prefix = lower[at - 1];
    if (lower[at] != 'b' || std::string_view{"kmgt"}.find(prefix) == std::string_view::npos)
      continue;
    const std::string_view rest = std::string_view{lower}.substr(at);
    if (rest.starts_with("bit")) return Unit{prefix, false};
    if (rest.starts_with("byte")) return Unit{prefix, true};
    const bool alone = !is_letter(at + 1) && (at < 2 || !is_letter(at - 2));
    if (!alone && !rest.starts_with("bps")) continue;
    if (heading[at] == 'B') {
      const bool shouted =
          !cased || heading.substr(at).starts_with("BPS") || heading.substr(at).starts_with("B/S");
      return Unit{prefix, shouted ? std::nullopt : std::optional{true}};
    }
    const bool sure = rest.starts_with("bps") || heading[at - 1] != prefix;
    return Unit{prefix, sure ? std::optional{false} : std::nullopt};
  }
  return std::nullopt;
}

}  // namespace

bool are_different_units(std::string_view heading, std::string_view other) {
  const auto one = unit_in(heading);
  const auto two = unit_in(other);
  return one && two &&
         (one->prefix != two->prefix || (one->bytes && two->bytes && one->bytes != two->bytes));
}

}  // namespace dts::io
