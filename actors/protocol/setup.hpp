// What each actor knows when it is made.
#pragma once

#include <memory>
#include <vector>

#include "actors/protocol/address.hpp"
#include "model/problem.hpp"

namespace dts {

enum class Protocol : std::uint8_t { kDistInit, kDistTs, kBatched, kAuction, kLast = kAuction };

const char* name_of(Protocol protocol);

/// What `auto` means where actors must run. In one process it is DistTS for a CDN so small that
/// this mostly takes under a quarter of a second. Between processes each of its messages is dear.
inline Protocol choose_protocol(bool cdn, std::size_t servers, std::uint64_t requests,
                                std::size_t processes) {
  constexpr std::size_t kMostServers = 60;
  constexpr std::uint64_t kMostRequests = 20'000;
  const bool is_small = cdn && servers <= kMostServers && requests <= kMostRequests;
  return is_small && processes == 1 ? Protocol::kDistTs : Protocol::kBatched;
}

/// For a user who did not ask for `batched`.
inline constexpr const char* kWhatBatchedDiscloses =
    "auto means batched across processes, where the leading node learns the site, holders and "
    "demand of some requests, but no content's name; --algorithm distts discloses none, and is "
    "slower";

struct Settings {
  Protocol protocol = Protocol::kDistTs;
  bool stop_at_feasible = false;
  bool gather = true;  ///< Otherwise each holder keeps its routes.

  /// The auction's ε starts at the cost range over `epsilon_start`, and each phase divides it.
  std::uint32_t epsilon_start = 16;
  std::uint32_t epsilon_factor = 8;

  bool riders = true;          ///< Otherwise a cycle of DistTS moves one request, as in the paper.
  std::uint64_t requests = 0;  ///< At all sites together.
};

/// Immutable, and the same at every site.
struct Common {
  Common(std::shared_ptr<const Network> shared_network, Settings run_settings);

  std::shared_ptr<const Network> network;
  Settings settings;
  std::vector<ServerId> sites;    ///< Those that take part, in order. At first, all.
  std::vector<Cost> last_prices;  ///< Of a warm start; otherwise empty.
  Cost least_cost;
  Cost greatest_cost;

  Address coordinator() const { return {sites.front(), Role::kCoordinator}; }
};

/// A basic arc or a route of a holder's request. The ties of one run can warm-start the next.
struct Tie {
  RequestId request;
  ServerId server;
  Amount amount;
  bool below = false;  ///< The server hangs from the request.
};

struct ServerSetup {
  ServerId site;
  Amount capacity;
  std::size_t child_claims = 0;  ///< How many ties to it the holders start with, of each kind.
  std::size_t parent_claims = 0;
};

struct HolderSetup {
  ServerId site;
  std::vector<Request> requests;
  std::vector<Tie> ties;  ///< Sorted by request.
};

/// The actors that one process runs.
struct RunSetup {
  std::shared_ptr<const Common> common;
  std::vector<ServerSetup> servers;
  std::vector<HolderSetup> holders;

  bool has_coordinator() const {
    return !servers.empty() && servers.front().site == common->sites.front();
  }
};

/// The coordinator's last word.
struct Outcome {
  std::vector<std::vector<Route>> routes;  ///< By holder.
  Ending ending = Ending::kComplete;
  Stats stats;
};

/// For each holder, the problem's ids of its requests.
std::vector<std::vector<RequestId>> requests_by_holder(const Problem& problem);

/// Deals the problem out to these sites, in rising order, for a cold start.
RunSetup deal_out(const Problem& problem, std::shared_ptr<const Common> common,
                  std::span<const ServerId> sites);

/// The same for all sites.
RunSetup deal_out(const Problem& problem, Settings settings);

Solution assemble(const Problem& problem, Outcome outcome);

}  // namespace dts
