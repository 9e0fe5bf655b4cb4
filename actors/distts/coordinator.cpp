#include "actors/distts/coordinator.hpp"

#include <algorithm>
#include <utility>

namespace dts::dist_ts {
namespace {

/// A pivot is under way from the start of its cycle until it is decided.
void measure_concurrency(const std::vector<PivotRecord>& pivots, Stats& stats) {
  std::vector<std::pair<std::int64_t, int>> events;
  for (const PivotRecord& pivot : pivots) {
    events.emplace_back(std::min(pivot.began, pivot.time - 1), 1);
    events.emplace_back(pivot.time, -1);
  }
  std::sort(events.begin(), events.end());
  std::uint64_t under_way = 0;
  double busy = 0;
  double work = 0;
  for (std::size_t i = 0; i + 1 < events.size(); ++i) {
    under_way += events[i].second;
    const auto span = static_cast<double>(events[i + 1].first - events[i].first);
    busy += under_way > 0 ? span : 0;
    work += static_cast<double>(under_way) * span;
    stats.peak_concurrency = std::max(stats.peak_concurrency, under_way);
  }
  stats.mean_concurrency = busy > 0 ? work / busy : 0;
}

}  // namespace

void Coordinator::on_holder_placed(ServerId holder, const Placed& placed) {
  if (placed.objective.unmet > 0) short_holders_.insert(holder);
}

void Coordinator::improve() {
  running_ = true;
  port_.send_to_all(Role::kHolder, Start{});
  send_wave();
}

void Coordinator::on(Address from, Unmet unmet) {
  if (unmet.any) {
    short_holders_.insert(from.site);
  } else {
    short_holders_.erase(from.site);
  }
  stop_if_due();
}

void Coordinator::on(Address, Echo echo) {
  totals_.sent += echo.sent;
  totals_.received += echo.received;
  if (--echoes_awaited_ > 0) return;
  const bool balanced = totals_.sent == totals_.received;
  if (balanced && last_balance_ == totals_.sent) return on_quiet();
  last_balance_ = balanced ? std::optional{totals_.sent} : std::nullopt;
  send_wave();
}

/// Each `Unmet` came before its sender's `Echo`, so the list of short holders is now exact. If a
/// late pivot made it wrong to stop, work resumes.
void Coordinator::on_quiet() {
  const auto ending = stopped_ ? early_ending(short_holders_.empty()) : Ending::kComplete;
  if (ending) {
    running_ = false;
    return gather(*ending, true);
  }
  stopped_ = false;
  last_balance_.reset();
  send_to_everyone(Start{});
  send_wave();
}

void Coordinator::stop_if_due() {
  if (!running_ || stopped_ || !early_ending(short_holders_.empty())) return;
  stopped_ = true;
  send_to_everyone(Stop{});
}

void Coordinator::send_wave() {
  totals_ = {};
  echoes_awaited_ = 2 * sites();
  send_to_everyone(Wave{});
}

void Coordinator::on_gathered(std::vector<PivotRecord>& pivots) {
  std::stable_sort(pivots.begin(), pivots.end(), [](auto& a, auto& b) { return a.time < b.time; });
  Objective objective = objective_;
  for (const PivotRecord& pivot : pivots) {
    objective += pivot.change;
    stats_.history.record(
        {static_cast<double>(pivot.time) / kTicksPerSecond, ++stats_.pivots, objective});
  }
  measure_concurrency(pivots, stats_);
}

}  // namespace dts::dist_ts
