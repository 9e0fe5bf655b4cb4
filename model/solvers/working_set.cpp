#include "model/solvers/working_set.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dts {

std::optional<Entering> WorkingSet::search(const Basis& basis) {
  constexpr std::size_t kLeastToNarrow = 4096;
  if (!near_.arcs.empty()) {
    if (const auto entering = near_.search(basis)) return entering;
    near_ = {};
  }
  const std::size_t before = all_.read;
  const auto entering = all_.search(basis);
  const bool was_rare = all_.read - before > size() / 64;
  if (entering && was_rare && size() >= kLeastToNarrow && all_.read > 2 * size()) narrow(basis);
  return entering;
}

/// The most negative arc of the next block that has one.
std::optional<Entering> WorkingSet::Ring::search(const Basis& basis) {
  const Basis::Arc* all = arcs.data();
  const std::size_t size = arcs.size();
  const auto block = 10 + static_cast<std::size_t>(std::sqrt(static_cast<float>(size)) * 0.25F);
  std::int64_t least = 0;
  std::size_t best = 0;
  for (std::size_t left = size; left > 0 && least == 0;) {
    const std::size_t end = std::min(cursor + std::min(block, left), size);
    for (std::size_t i = cursor; i < end; ++i) {
      const std::int64_t reduced = basis.reduced_cost(all[i]).units;
      best = reduced < least ? i : best;
      least = std::min(least, reduced);
    }
    left -= end - cursor;
    read += end - cursor;
    cursor = end == size ? 0 : end;
  }
  if (least == 0) return std::nullopt;
  return Entering{all[best], Cost{least}};
}

/// A request that is near to moving also keeps the arc that it hangs from, as its way back.
void WorkingSet::narrow(const Basis& basis) {
  const auto is_parent = [&](const Basis::Arc& arc) {
    return basis.parent_arc(arc.request).server == arc.server;
  };
  std::vector<Cost> sample{Cost{}};
  for (std::size_t i = 0; i < size(); i += size() / 256) {
    if (!is_parent(all_.arcs[i])) sample.push_back(basis.reduced_cost(all_.arcs[i]));
  }
  const auto near = sample.begin() + std::ssize(sample) / 12;
  std::nth_element(sample.begin(), near, sample.end());
  Basis::Index last = Basis::kSpare;
  for (const Basis::Arc& arc : all_.arcs) {
    if (basis.reduced_cost(arc) > std::max(*near, Cost{}) || is_parent(arc)) continue;
    if (std::exchange(last, arc.request) != arc.request)
      near_.arcs.push_back(basis.parent_arc(arc.request));
    near_.arcs.push_back(arc);
  }
  all_.read = 0;
}

}  // namespace dts
