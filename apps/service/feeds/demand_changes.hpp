// From measured rates to changes of demand.
#pragma once

#include "actors/live/overrides.hpp"
#include "apps/service/feeds/ledger.hpp"

namespace dts::service {

/// Of the contents that the files do not name, a site's demand has only the heaviest.
inline constexpr std::size_t kMostNewContents = 10'000;

/// What makes the site's demand that of the rates, to four digits.
std::vector<live::Change> changes_towards(const Rates& rates, const std::string& site,
                                          const Draft& instance, const live::Overrides& overrides);

}  // namespace dts::service
