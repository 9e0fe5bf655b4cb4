#include "actors/live/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dts::live {
namespace {

constexpr std::size_t kShardsOfAKind = 512;

std::size_t first_shard(ChangeKind kind) { return kShardsOfAKind * static_cast<std::size_t>(kind); }

std::size_t shard_of(const ChangeKey& key) {
  const std::hash<std::string> hash;
  return first_shard(key.kind) + (31 * hash(key.owner) + hash(key.subject)) % kShardsOfAKind;
}

template <class Demands>
auto rows_of(Demands& sorted, std::size_t site, std::size_t content) {
  const auto [begin, end] = std::equal_range(
      sorted.begin(), sorted.end(), Demand{SiteId{site}, ContentId{content}, {}}, comes_before);
  return std::span{begin, end};
}

Decimal demand_in(const Draft& instance, std::size_t site, const std::string& name) {
  const auto content = instance.catalog.contents.find(name);
  if (!content) return {};
  const auto rows = rows_of(instance.demands, site, *content);
  if (rows.size() == 1) return rows[0].amount;
  double sum = 0;
  for (const Demand& row : rows) sum += row.amount.approximate();
  return parse_decimal(fmt::format("{:.14g}", sum)).value();
}

ReplicaSetId set_of(const Catalog& catalog, const std::string& name) {
  const auto content = catalog.contents.find(name);
  return content ? catalog.replicas[*content] : catalog.origins;
}

}  // namespace

Decimal value_in(const Draft& instance, const ChangeKey& key) {
  const Catalog& catalog = instance.catalog;
  const auto owner = catalog.servers.find(key.owner);
  if (key.kind == ChangeKind::kCost) {
    const auto server = catalog.servers.find(key.subject);
    const Cost cost = owner && server ? instance.network->row(SiteId{*owner})[*server] : kNoRoute;
    return cost == kNoRoute ? kUnlimited : make_decimal(cost.units, instance.cost_scale.places);
  }
  if (!owner) return {};
  if (key.kind == ChangeKind::kDemand) return demand_in(instance, *owner, key.subject);
  if (key.kind == ChangeKind::kCapacity) return instance.capacities[*owner];
  const auto holders = instance.network->members(set_of(catalog, key.subject));
  return {std::binary_search(holders.begin(), holders.end(), ServerId{*owner}) ? 1 : 0};
}

const Override* Overrides::find(const ChangeKey& key) const {
  const auto shard = shards_.find(shard_of(key));
  if (shard == shards_.end()) return nullptr;
  const auto found = shard->second->find(key);
  return found == shard->second->end() ? nullptr : &found->second;
}

void Overrides::for_each(ChangeKind kind, const Visit& visit) const {
  const auto end = shards_.lower_bound(first_shard(kind) + kShardsOfAKind);
  for (auto shard = shards_.lower_bound(first_shard(kind)); shard != end; ++shard) {
    for (const auto& [key, entry] : *shard->second) visit(key, entry);
  }
}

void Overrides::for_each(const Visit& visit) const {
  for (const auto& [number, shard] : shards_) {
    for (const auto& [key, entry] : *shard) visit(key, entry);
  }
}

void Overrides::apply(const Edit& edit) {
  std::shared_ptr<Shard>& shard = shards_[shard_of(edit.key)];
  if (shard.use_count() != 1) shard = std::make_shared<Shard>(shard ? *shard : Shard{});
  const auto demand = [&](const Override& entry) {
    return edit.key.kind == ChangeKind::kDemand ? entry.value.approximate() : 0;
  };
  if (const auto before = shard->extract(edit.key)) {
    --size_;
    demand_sum_ -= demand(before.mapped());
  }
  if (edit.now) {
    shard->emplace(edit.key, *edit.now);
    ++size_;
    demand_sum_ += demand(*edit.now);
  } else if (shard->empty()) {
    shards_.erase(shard_of(edit.key));
  }
}

bool Overrides::is_needless(const Change& change, const Draft& instance) const {
  const ChangeKey& key = change.key;
  if (key.kind == ChangeKind::kDemand)
    return change.value.digits == 0 && value_in(instance, key).digits == 0;
  if (key.kind != ChangeKind::kReplica || key.subject == "*" ||
      set_of(instance.catalog, key.subject) != instance.catalog.origins) {
    return false;
  }
  const Override* all = find({key.kind, key.owner, "*"});
  return change.value == (all != nullptr ? all->value : value_in(instance, key));
}

std::vector<Edit> Overrides::accept(const std::vector<Change>& changes, const Draft& files,
                                    const Draft& in_force) {
  std::vector<Edit> edits;
  for (const Change& change : changes) {
    const ChangeKey& key = change.key;
    const std::size_t first = edits.size();
    if (key.kind == ChangeKind::kReplica && key.subject == "*") {
      for_each(key.kind, [&](const ChangeKey& earlier, const Override&) {
        if (earlier.owner == key.owner) edits.push_back({earlier, std::nullopt});
      });
    }
    if (!is_needless(change, files) || !is_needless(change, in_force)) {
      edits.push_back({key, Override{change.value, value_in(files, key)}});
    } else if (find(key) != nullptr) {
      edits.push_back({key, std::nullopt});
    }
    for (const Edit& edit : std::span{edits}.subspan(first)) apply(edit);
  }
  return edits;
}

Draft Overrides::applied_to(Draft instance, const std::vector<bool>& own) const {
  Catalog& catalog = instance.catalog;
  const auto own_site = [&](const ChangeKey& key) {
    const auto site = catalog.servers.find(key.owner);
    return site && own[*site] ? site : std::nullopt;
  };
  for_each(ChangeKind::kCapacity, [&](const ChangeKey& key, const Override& entry) {
    if (const auto server = own_site(key)) instance.capacities[*server] = entry.value;
  });
  std::vector<Demand> added;
  for_each(ChangeKind::kDemand, [&](const ChangeKey& key, const Override& entry) {
    const auto site = own_site(key);
    if (!site) return;
    const ContentId content = catalog.add_content(key.subject);
    for (Demand& row : rows_of(instance.demands, *site, content)) row.amount = {};
    added.push_back({SiteId{*site}, content, entry.value});
  });
  instance.demands.insert(instance.demands.end(), added.begin(), added.end());
  return instance;
}

}  // namespace dts::live
