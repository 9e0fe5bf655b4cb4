// What a solver hands back, before anything is proved about it.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/types.hpp"

namespace dts {

struct Route {
  RequestId request;
  ServerId server;
  Amount amount;

  bool operator==(const Route&) const = default;
};

/// Sorts by request and server, adds up repeated pairs, and drops what is zero.
void tidy_routes(std::vector<Route>& routes);

/// The plan at one moment of a run. In a simulation the time is virtual.
struct Sample {
  double seconds = 0;
  std::uint64_t pivots = 0;
  Objective objective;
};

/// The course of a run, thinned to a bounded number of samples.
class History {
 public:
  void record(const Sample& sample);

  /// For a run whose own figures were those of another problem.
  void keep_only_end(const Objective& objective);

  /// For a run that left out a part of the problem.
  void add_to_all(const Objective& part);

  std::vector<Sample> samples() const;
  const std::optional<Sample>& first_feasible() const { return first_feasible_; }

 private:
  std::vector<Sample> samples_;
  std::optional<Sample> last_;
  std::optional<Sample> first_feasible_;
  std::uint64_t seen_ = 0;
  std::uint64_t stride_ = 1;
};

struct Stats {
  double seconds = 0;
  double certificate_seconds = 0;  ///< Which `seconds` leaves out.
  std::uint64_t pivots = 0;
  std::uint64_t cancelled_cycles = 0;
  std::uint64_t riders = 0;  ///< DistTS only: requests that moved along with another's cycle.
  std::uint64_t messages = 0;
  std::uint64_t remote_messages = 0;
  std::map<std::string, std::uint64_t> messages_by_type;
  std::uint64_t rounds = 0;
  std::uint64_t hops = 0;
  History history;

  std::optional<double> virtual_time;
  std::optional<std::uint64_t> remote_bytes;  ///< Simulation only: their size on the wire.
  std::optional<double> disclosed_share;      ///< Batched only: requests that the coordinator saw.
  std::optional<double> mean_concurrency;     ///< DistTS only: pivots under way, while any is.
  std::uint64_t peak_concurrency = 0;
};

enum class Ending {
  kComplete,     ///< The solver claims the optimum.
  kUnproved,     ///< A heuristic, or a run that was to stop at the first feasible plan.
  kInterrupted,  ///< The time limit, or Ctrl-C.
};

/// Why a server's price can be no lower: the request would then leave this source for it.
struct PriceTie {
  RequestId request;
  ServerId source;
};

/// What a solver says of the prices, which speeds up the certificate. Either part may be empty.
struct PriceHint {
  std::vector<Cost> prices = {};    ///< By server.
  std::vector<PriceTie> ties = {};  ///< By server. Those with no price need none.
};

struct Solution {
  std::vector<Route> routes;
  Ending ending = Ending::kComplete;
  Stats stats;
  PriceHint hint = {};
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// When a run should stop short of the optimum, and who watches it.
struct Control {
  bool stop_at_feasible = false;
  std::optional<double> time_limit = {};
  const std::atomic<bool>* interrupt = nullptr;

  /// Called now and then with a count of the work so far, and its unit.
  std::function<void(std::uint64_t, const char*)> progress = {};

  /// Nothing else reads the problem's costs during the run, or after one that throws. A solver may
  /// then rearrange them, and put them back, where it would otherwise take a copy.
  bool lends_costs = false;

  bool must_stop(const Stopwatch& watch) const {
    return (interrupt != nullptr && interrupt->load()) ||
           (time_limit && watch.seconds() >= *time_limit);
  }
};

}  // namespace dts
