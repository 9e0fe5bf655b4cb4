#include "actors/live/changeover.hpp"

#include <algorithm>
#include <tuple>

namespace dts::live {

Changeover::Changeover(std::string self, std::shared_ptr<const Version> files, VersionInForce saved)
    : self_(std::move(self)), files_(std::move(files)), in_force_(std::move(saved)) {
  if (in_force_.generation == 0 || !in_force_.version->roster.find(self_)) in_force_ = {0, files_};
}

Offer Changeover::offer() const {
  return {in_force_.generation, in_force_.version->digests, files_->digests, is_outdated()};
}

void Changeover::set_files(std::shared_ptr<const Version> files) {
  files_ = std::move(files);
  in_force_.outdated.clear();
  if (in_force_.generation == 0) in_force_.version = files_;
  catch_up();
}

void Changeover::hear(const std::string& peer, Offer offer) {
  peers_[peer].offer = std::move(offer);
  catch_up();
}

bool Changeover::shares_version(const std::string& peer) const {
  const auto found = peers_.find(peer);
  return found != peers_.end() && found->second.offer.in_force == in_force_.version->digests;
}

/// Only forcing can give two versions one generation. Then any fixed order will do.
bool Changeover::is_later(std::uint64_t generation, const Digests& digests) const {
  return generation > 0 &&
         std::tie(generation, digests) > std::tie(in_force_.generation, in_force_.version->digests);
}

/// A later version need not travel if it is one that we have.
void Changeover::catch_up() {
  for (const auto& [address, peer] : peers_) {
    if (!is_later(peer.offer.generation, peer.offer.in_force)) continue;
    for (const auto& known : {in_force_.version, files_}) {
      if (known->digests == peer.offer.in_force) follow_peer(peer.offer.generation, known);
    }
  }
}

void Changeover::follow_peer(std::uint64_t generation, std::shared_ptr<const Version> version) {
  const bool outdated = !is_pending() || is_outdated();
  in_force_ = {generation, std::move(version), outdated ? files_->digests : Digests{}};
}

std::vector<std::string> Changeover::lagging() const {
  std::vector<std::string> nodes;
  for (const auto& [address, peer] : peers_) {
    if ((peer.offer.files != files_->digests || (peer.offer.outdated && !is_outdated())) &&
        in_force_.version->roster.find(address))
      nodes.push_back(address);
  }
  return nodes;
}

std::optional<std::string> Changeover::peer_to_ask() {
  if (std::any_of(peers_.begin(), peers_.end(), [](auto& peer) { return peer.second.awaited; }))
    return std::nullopt;
  for (auto& [address, peer] : peers_) {
    if (peer.asked_for == peer.offer.generation ||
        !is_later(peer.offer.generation, peer.offer.in_force))
      continue;
    peer.asked_for = peer.offer.generation;
    peer.awaited = true;
    return address;
  }
  return std::nullopt;
}

/// A stranger's version that does not list us is some other cluster's business.
void Changeover::take(const std::string& peer, VersionInForce theirs) {
  peers_.at(peer).awaited = false;
  if (is_later(theirs.generation, theirs.version->digests) &&
      (theirs.version->roster.find(self_) || in_force_.version->roster.find(peer))) {
    follow_peer(theirs.generation, std::move(theirs.version));
  }
}

void Changeover::consider(std::size_t team_size) {
  if (is_outdated()) return;
  const Roster& roster = in_force_.version->roster;
  std::size_t in_favour = 1;
  for (const auto& [address, peer] : peers_) {
    if (!roster.find(address)) continue;
    const bool same = peer.offer.files == files_->digests && !peer.offer.outdated;
    if (!same && is_pending() && files_->roster.find(address)) return;
    in_favour += same ? 1 : 0;
  }
  const std::size_t votes = is_pending() ? in_favour : in_force_.generation == 0 ? team_size : 0;
  if (2 * votes > roster.nodes.size()) force();
}

}  // namespace dts::live
