#include "actors/live/holds.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace dts::live {

std::vector<Hold> agree_on_holds(const std::vector<Hold>& records) {
  std::map<std::string, Hold> newest;
  for (const Hold& record : records) {
    Hold& best = newest.try_emplace(record.footprint.site, record).first->second;
    if (record.footprint.is_newer_than(best.footprint)) best = record;
    if (best.footprint.is_newer_than(record.footprint)) continue;
    best.seconds = std::min(best.seconds, record.seconds);
    best.wanted |= record.wanted;
    best.ended |= record.ended;
  }
  std::vector<Hold> agreed;
  agreed.reserve(newest.size());
  for (auto& [site, hold] : newest) agreed.push_back(std::move(hold));
  return agreed;
}

Holds::Holds(double hold_seconds, const std::vector<Hold>& saved, double now)
    : hold_seconds_(hold_seconds) {
  for (const Hold& hold : saved) {
    entries_[hold.footprint.site] = {
        hold.footprint, hold.seconds > 0 ? std::optional{now - hold.seconds} : std::nullopt,
        hold.ended};
  }
}

const Footprint* Holds::footprint_of(const std::string& site) const {
  const auto found = entries_.find(site);
  return found == entries_.end() ? nullptr : &found->second.footprint;
}

/// Two teams that hear of each other would otherwise set off each other's epochs for ever. So a
/// footprint that says nothing new starts none.
void Holds::learn(const Footprint& footprint) {
  const auto [at, fresh] = entries_.try_emplace(footprint.site);
  Entry& entry = at->second;
  if (!fresh && !footprint.is_newer_than(entry.footprint)) return;
  if (entry.since && hold_seconds_ > 0 && footprint.loads != entry.footprint.loads) {
    changed_ = true;
    entry.ended = false;
  }
  entry.footprint = footprint;
}

void Holds::keep_only(const Names& sites) {
  std::erase_if(entries_, [&](const auto& entry) { return !sites.find(entry.first); });
}

void Holds::observe(const std::string& site, Signs signs, double now) {
  const auto found = entries_.find(site);
  if (found == entries_.end()) return;
  Entry& entry = found->second;
  if (entry.since && (signs.sends || entry.signs.sends)) entry.since = now;
  entry.signs = signs;
}

bool Holds::is_wanted(const Entry& entry, double now) const {
  return hold_seconds_ > 0 &&
         (entry.signs.sends || now < entry.since.value_or(now) + hold_seconds_);
}

Hold Holds::record_of(const Entry& entry, double now) const {
  return {entry.footprint, now - entry.since.value_or(now), is_wanted(entry, now), entry.ended};
}

std::vector<Hold> Holds::plan_without(const std::vector<std::string>& sites, double now) {
  const std::set<std::string> absent{sites.begin(), sites.end()};
  std::vector<Hold> records;
  changed_ = false;
  for (auto& [site, entry] : entries_) {
    if (!absent.contains(site)) {
      entry.since.reset();
      entry.ended = false;
      continue;
    }
    entry.since = entry.since.value_or(now);
    records.push_back(record_of(entry, now));
    entry.told_wanted = records.back().wanted;
    entry.told_usable = entry.is_usable();
  }
  return records;
}

void Holds::adopt(const std::vector<Hold>& agreed, double now) {
  for (const Hold& hold : agreed) {
    const auto [at, fresh] = entries_.try_emplace(hold.footprint.site);
    Entry& entry = at->second;
    if (fresh || hold.footprint.is_newer_than(entry.footprint)) {
      entry = {hold.footprint, now - hold.seconds, false, entry.signs, hold.wanted};
    }
    if (!entry.footprint.is_newer_than(hold.footprint)) entry.ended |= !hold.is_active();
    entry.told_usable = entry.is_usable();
  }
}

bool Holds::may_use(const Hold& agreed) const {
  return agreed.is_active() && entries_.at(agreed.footprint.site).is_usable();
}

std::vector<std::string> Holds::end_all() {
  std::vector<std::string> sites;
  for (auto& [site, entry] : entries_) {
    if (entry.since && !std::exchange(entry.ended, true)) sites.push_back(site);
  }
  changed_ |= !sites.empty();
  return sites;
}

bool Holds::are_stale(double now) const {
  return changed_ || std::any_of(entries_.begin(), entries_.end(), [&](const auto& named) {
           const Entry& entry = named.second;
           return entry.since && !entry.ended &&
                  (entry.told_wanted != is_wanted(entry, now) ||
                   entry.told_usable != entry.is_usable());
         });
}

std::optional<double> Holds::next_end(double now) const {
  std::optional<double> first;
  for (const auto& [site, entry] : entries_) {
    if (!entry.since || entry.ended || entry.signs.sends || !is_wanted(entry, now)) continue;
    first = std::min(first.value_or(*entry.since + hold_seconds_), *entry.since + hold_seconds_);
  }
  return first;
}

std::vector<Hold> Holds::all(double now) const {
  std::vector<Hold> records;
  records.reserve(entries_.size());
  for (const auto& [site, entry] : entries_) records.push_back(record_of(entry, now));
  return records;
}

}  // namespace dts::live
