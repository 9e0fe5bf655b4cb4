// The changes that a node has accepted for its own sites, on top of its files. They go by names,
// so they outlast a change of the files.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/draft.hpp"

namespace dts::live {

enum class ChangeKind : std::uint8_t { kDemand, kCapacity, kReplica, kCost };

struct ChangeKey {
  ChangeKind kind = ChangeKind::kDemand;
  std::string owner;    ///< The site of a demand or a cost; the server of a capacity or a replica.
  std::string subject;  ///< The content, or the server of a cost. A replica's may be `*`.

  auto operator<=>(const ChangeKey&) const = default;
};

/// A replica's value is 1 or 0. A cost with no route is unlimited.
struct Change {
  ChangeKey key;
  Decimal value;
};

struct Override {
  Decimal value;
  Decimal hidden;  ///< What the files said when it was accepted.
};

struct Edit {
  ChangeKey key;
  std::optional<Override> now;  ///< Nothing removes it.
};

/// What an instance with sorted demands says.
Decimal value_in(const Draft& instance, const ChangeKey& key);

/// A copy is cheap, since copies share all but the small parts in which they differ. So a change
/// takes time by its own size, while an epoch reads an older copy at its leisure.
class Overrides {
 public:
  using Visit = std::function<void(const ChangeKey&, const Override&)>;

  const Override* find(const ChangeKey& key) const;
  void for_each(ChangeKind kind, const Visit& visit) const;
  void for_each(const Visit& visit) const;
  std::size_t size() const { return size_; }
  double demand_sum() const { return demand_sum_; }

  void apply(const Edit& edit);

  /// Applies the changes in order, and returns what that did. A change to `*` replaces the server's
  /// earlier replicas. A change that only takes back an earlier one, for a pair that neither the
  /// files nor the instance in force know, leaves nothing behind.
  std::vector<Edit> accept(const std::vector<Change>& changes, const Draft& files,
                           const Draft& in_force);

  /// The instance with the demands and capacities of the sites that are marked as own.
  Draft applied_to(Draft instance, const std::vector<bool>& own) const;

 private:
  using Shard = std::map<ChangeKey, Override>;

  bool is_needless(const Change& change, const Draft& instance) const;

  std::map<std::size_t, std::shared_ptr<Shard>> shards_;  ///< By kind, then by hash.
  std::size_t size_ = 0;
  double demand_sum_ = 0;
};

}  // namespace dts::live
