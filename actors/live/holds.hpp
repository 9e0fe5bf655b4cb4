// A balancer goes on following its last plan while its node is away, so the others hold room for
// that traffic.
//
// This is safe because a site's load on a server rises only in an epoch that the server's node
// takes part in, and that node stores the site's footprint before the epoch can take effect.
#pragma once

#include <optional>

#include "actors/live/footprint.hpp"
#include "model/names.hpp"

namespace dts::live {

/// One node's record of a site.
struct Hold {
  Footprint footprint;
  double seconds = 0;   ///< For how long it has been absent with no sign of life.
  bool wanted = false;  ///< This node would go on holding it.
  bool ended = false;
  DISTTS_FIELDS(footprint, seconds, wanted, ended)

  bool is_active() const { return wanted && !ended; }
};

/// What a team makes of its members' records: for each site the newest, which is wanted if anyone
/// who has it wants it, and ended if anyone ended it.
std::vector<Hold> agree_on_holds(const std::vector<Hold>& records);

/// What a node can see for itself of an absent site.
struct Signs {
  bool sends = false;          ///< Its traffic surely goes on, so its hold does not run out.
  std::optional<bool> serves;  ///< Whether its server works, if that is known.
};

class Holds {
 public:
  Holds(double hold_seconds, const std::vector<Hold>& saved, double now);

  const Footprint* footprint_of(const std::string& site) const;
  void learn(const Footprint& footprint);
  void keep_only(const Names& sites);
  void observe(const std::string& site, Signs signs, double now);

  /// Begins an epoch without these sites, and returns their records.
  std::vector<Hold> plan_without(const std::vector<std::string>& sites, double now);
  void adopt(const std::vector<Hold>& agreed, double now);

  /// Whether this node's sites may go on sending to an absent server.
  bool may_use(const Hold& agreed) const;

  /// Ends every hold now. Returns the sites that had one.
  std::vector<std::string> end_all();

  /// Whether the last epoch began on terms that no longer hold.
  bool are_stale(double now) const;

  /// When a hold runs out, unless there is a sign of life by then.
  std::optional<double> next_end(double now) const;

  std::vector<Hold> all(double now) const;

 private:
  struct Entry {
    Footprint footprint;
    std::optional<double> since;  ///< When it went, or last gave a sign. Nothing while it is here.
    bool ended = false;
    Signs signs = {};
    bool told_wanted = false;
    bool told_usable = false;

    bool is_usable() const { return signs.serves.value_or(footprint.left); }
  };

  bool is_wanted(const Entry& entry, double now) const;
  Hold record_of(const Entry& entry, double now) const;

  double hold_seconds_;
  std::map<std::string, Entry> entries_;  ///< By site.
  bool changed_ = false;
};

}  // namespace dts::live
