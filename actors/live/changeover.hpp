// Which version is in force at a node, and when another takes its place.
//
// Files reach the nodes one by one. So a node only offers its files, and goes on with the version
// in force until the others offer the same. Each changeover starts a new generation, and wherever
// two versions meet, the later generation wins. In generation 0 no majority has planned yet, and a
// node simply goes by its own files.
#pragma once

#include <map>

#include "actors/live/version.hpp"

namespace dts::live {

/// Sent to every peer whenever it changes.
struct Offer {
  std::uint64_t generation = 0;
  Digests in_force;
  Digests files;
  bool outdated = false;  ///< Then its files are no vote.
  DISTTS_MESSAGE(Offer, generation, in_force, files, outdated)

  bool operator==(const Offer&) const = default;
};

struct VersionInForce {
  std::uint64_t generation = 0;
  std::shared_ptr<const Version> version;

  /// This node's files, if the version has replaced them and nobody has reloaded them since.
  /// Otherwise a majority that missed an edit would undo it as soon as its author was away.
  Digests outdated = {};
};

class Changeover {
 public:
  /// `saved` counts unless it is of generation 0, or does not list this node.
  Changeover(std::string self, std::shared_ptr<const Version> files, VersionInForce saved);

  const VersionInForce& in_force() const { return in_force_; }
  Offer offer() const;
  bool is_pending() const { return files_->digests != in_force_.version->digests; }

  void set_files(std::shared_ptr<const Version> files);
  void hear(const std::string& peer, Offer offer);
  void forget(const std::string& peer) { peers_.erase(peer); }

  bool shares_version(const std::string& peer) const;

  /// Linked nodes of the version in force whose files are not the same as ours.
  std::vector<std::string> lagging() const;

  /// A peer to ask for a later version, unless one has been asked already.
  std::optional<std::string> peer_to_ask();
  void take(const std::string& peer, VersionInForce theirs);

  /// For a node whose team has settled, at this size. Our files take over once a majority of the
  /// old roster offers them, and no linked node that they list offers others.
  void consider(std::size_t team_size);
  void force() { in_force_ = {in_force_.generation + 1, files_}; }

 private:
  struct Peer {
    Offer offer;
    std::uint64_t asked_for = 0;  ///< A generation.
    bool awaited = false;
  };

  bool is_later(std::uint64_t generation, const Digests& digests) const;
  void catch_up();
  void follow_peer(std::uint64_t generation, std::shared_ptr<const Version> version);
  bool is_outdated() const { return is_pending() && files_->digests == in_force_.outdated; }

  std::string self_;
  std::shared_ptr<const Version> files_;
  VersionInForce in_force_;
  std::map<std::string, Peer> peers_;
};

}  // namespace dts::live
