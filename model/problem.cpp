#include "model/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace dts {

std::int64_t distance_km(Coordinates from, Coordinates to) {
  constexpr double kEarthRadiusKm = 6371;
  constexpr double kRadian = std::numbers::pi / 180;
  const auto haversine = [](double degrees) {
    return std::pow(std::sin(degrees * kRadian / 2), 2);
  };
  const double h = haversine(to.latitude - from.latitude) +
                   std::cos(from.latitude * kRadian) * std::cos(to.latitude * kRadian) *
                       haversine(to.longitude - from.longitude);
  return std::llround(2 * kEarthRadiusKm * std::asin(std::sqrt(std::clamp(h, 0.0, 1.0))));
}

ContentId Catalog::add_content(std::string_view name) {
  const ContentId content{contents.add(name)};
  if (content == replicas.size()) replicas.push_back(origins);
  return content;
}

std::optional<RequestId> Problem::find_request(SiteId site, ContentId content) const {
  const auto key = [&](const Request& request) {
    return std::pair{request.site.value, contents[&request - requests.data()].value};
  };
  const std::pair wanted{site.value, content.value};
  const auto found = std::partition_point(requests.begin(), requests.end(),
                                          [&](const Request& r) { return key(r) < wanted; });
  if (found == requests.end() || key(*found) != wanted) return std::nullopt;
  return RequestId(found - requests.begin());
}

Decimal Problem::stated_capacity(ServerId server) const {
  const auto vast = vast_capacities.find(server);
  return vast != vast_capacities.end()
             ? vast->second
             : make_decimal(capacities[server].units, amount_scale.places);
}

Total Problem::total_demand() const {
  Total total = 0;
  for (const Request& request : requests) total += request.demand.units;
  return total;
}

}  // namespace dts
