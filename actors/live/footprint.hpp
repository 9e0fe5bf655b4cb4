// What a site's balancer may be sending to each server, as far as anyone has to reckon with it.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "actors/protocol/fields.hpp"

namespace dts::live {

struct Load {
  std::string server;
  Decimal amount;
  DISTTS_FIELDS(server, amount)

  bool operator==(const Load&) const = default;
};

/// Only the site's own node writes one, and the newest wins. It goes by names, so it outlasts a
/// change of the files.
struct Footprint {
  std::string site;
  std::uint64_t epoch = 0;
  std::uint64_t revision = 0;
  bool left = false;  ///< The node said goodbye, so its server is taken to go on serving.
  std::vector<Load> loads;
  DISTTS_FIELDS(site, epoch, revision, left, loads)

  bool is_newer_than(const Footprint& other) const {
    return std::pair{epoch, revision} > std::pair{other.epoch, other.revision};
  }
};

/// By site, then by server.
using SiteLoads = std::map<std::string, std::map<std::string, Decimal>>;

/// A node may go away before its balancer has its newest plan. So this keeps the loads of every
/// plan that the balancer may be following, or is about to.
class OwnLoads {
 public:
  /// What a balancer may follow from before this node ran its site.
  void inherit(const Footprint& footprint);

  /// Of a plan that may take effect. It replaces any earlier one that did not.
  void propose(std::uint64_t epoch, SiteLoads loads);
  void on_published(std::uint64_t epoch) { published_ = epoch; }

  /// The balancer follows no plan older than this one.
  void confirm(std::uint64_t epoch) { plans_.erase(plans_.begin(), plans_.lower_bound(epoch)); }

  /// The site's greatest load on each server, over all those plans.
  std::vector<Load> greatest(const std::string& site) const;

 private:
  std::map<std::uint64_t, SiteLoads> plans_;  ///< By epoch.
  std::uint64_t published_ = 0;
};

}  // namespace dts::live
