#include "model/solution.hpp"

#include <algorithm>

namespace dts {

void tidy_routes(std::vector<Route>& routes) {
  const auto key = [](const Route& r) { return std::pair{r.request.value, r.server.value}; };
  const auto before = [&](const Route& a, const Route& b) { return key(a) < key(b); };
  // Solvers mostly give a sorted run and a short rest, so only the rest is sorted.
  const auto rest = std::is_sorted_until(routes.begin(), routes.end(), before);
  std::sort(rest, routes.end(), before);
  std::inplace_merge(routes.begin(), rest, routes.end(), before);
  std::size_t kept = 0;
  for (const Route& route : routes) {
    if (route.amount == Amount{}) continue;
    if (kept > 0 && key(routes[kept - 1]) == key(route)) {
      routes[kept - 1].amount += route.amount;
    } else {
      routes[kept++] = route;
    }
  }
  routes.resize(kept);
}

void History::record(const Sample& sample) {
  constexpr std::size_t kMostSamples = 512;
  if (!first_feasible_ && sample.objective.unmet == 0) first_feasible_ = sample;
  last_ = sample;
  if (seen_++ % stride_ != 0) return;
  samples_.push_back(sample);
  last_.reset();
  if (samples_.size() <= kMostSamples) return;
  for (std::size_t i = 0; 2 * i < samples_.size(); ++i) samples_[i] = samples_[2 * i];
  samples_.resize(kMostSamples / 2 + 1);
  stride_ *= 2;
}

void History::keep_only_end(const Objective& objective) {
  const Sample end = last_.value_or(Sample{});
  *this = {};
  record({end.seconds, end.pivots, objective});
}

void History::add_to_all(const Objective& part) {
  for (Sample& sample : samples_) sample.objective += part;
  if (last_) last_->objective += part;
  if (first_feasible_) first_feasible_->objective += part;
  if (part.unmet == 0) return;
  first_feasible_.reset();
  for (const Sample& sample : samples()) {
    if (!first_feasible_ && sample.objective.unmet == 0) first_feasible_ = sample;
  }
}

std::vector<Sample> History::samples() const {
  std::vector<Sample> all = samples_;
  if (last_) all.push_back(*last_);
  return all;
}

}  // namespace dts
