#include "actors/sim/simulator.hpp"

#include "actors/protocol/codec.hpp"
#include "actors/sim/checker.hpp"
#include "actors/sim/timeline.hpp"
#include "model/errors.hpp"

namespace dts::sim {
namespace {

class Simulator final : public Host {
 public:
  Simulator(const Problem& problem, const Settings& settings, const Options& options)
      : options_(options),
        sites_(problem.servers()),
        timeline_(options.seed),
        random_(options.seed) {
    if (options.check && settings.protocol == Protocol::kDistTs) checker_.emplace(problem);
    if (options.delays == Delays::kCosts) cost_delays_.emplace(problem);
    RunSetup setup = deal_out(problem, settings);
    coordinator_ = setup.common->coordinator();
    actors_.emplace(std::move(setup), *this);
  }

  Outcome run(const Control& control, const Stopwatch& watch) {
    constexpr std::uint64_t kEventsPerCheckIn = 1024;
    bool interrupted = false;
    for (std::uint64_t events = 0; !outcome_; ++events) {
      ensure(!timeline_.empty(), "a run does not stall");
      const bool check_in = events % kEventsPerCheckIn == 0;
      if (check_in && control.progress) control.progress(events, "messages");
      if (!interrupted && ((check_in && control.must_stop(watch)) ||
                           (options_.interrupt_at && timeline_.now() >= *options_.interrupt_at))) {
        interrupted = true;
        actors_->deliver({coordinator_, coordinator_, 0, Interrupt{}});
      }
      deliver_next();
    }
    if (checker_) checker_->check_all(*actors_);
    actors_->traffic().write_to(outcome_->stats);
    outcome_->stats.virtual_time = timeline_.now();
    outcome_->stats.remote_bytes = remote_bytes_;
    return std::move(*outcome_);
  }

  void post(Envelope&& envelope) override {
    if (checker_) checker_->on_post(envelope);
    if (envelope.is_remote()) {
      bytes_.clear();
      Encoder{bytes_}(envelope);
      remote_bytes_ += bytes_.size();
    }
    const std::uint64_t channel = envelope.from.index() << 28 | envelope.to.index();
    const double time = delay(envelope);
    if (!is_of_a_wave(envelope)) last_arrival_ = std::max(last_arrival_, timeline_.now() + time);
    timeline_.schedule(channel, time, std::move(envelope));
  }

  std::int64_t now() const override {
    return std::llround(std::min(timeline_.now() * kTicksPerSecond, 0x1p62));
  }
  void keep(ServerId, std::vector<Tie>) override { fail("a simulation always gathers its plan"); }
  void finish(Outcome outcome) override { outcome_ = std::move(outcome); }

 private:
  static bool is_of_a_wave(const Envelope& envelope) {
    return std::holds_alternative<Wave>(envelope.message) ||
           std::holds_alternative<Echo>(envelope.message);
  }

  /// A starter may retry a cycle again and again while it waits for a price from afar. If a retry
  /// could take no time at all, the price would never come. So a `Release` always takes some.
  /// Waves that take no time would go round for ever too, so after many they wait for the rest.
  double delay(const Envelope& envelope) {
    constexpr double kLeastReleaseDelay = 0.001;
    constexpr std::size_t kMostIdleWaves = 64;
    const double time = nominal_delay(envelope);
    if (is_of_a_wave(envelope) && waves_since_work_ > kMostIdleWaves * 4 * sites_)
      return std::max(time, last_arrival_ - timeline_.now());
    return std::holds_alternative<Release>(envelope.message) ? std::max(time, kLeastReleaseDelay)
                                                             : time;
  }

  double nominal_delay(const Envelope& envelope) {
    if (options_.delay) return options_.delay(envelope);
    if (options_.delays == Delays::kChaos) return chaotic_delay(random_);
    if (!envelope.is_remote()) return 0;
    return cost_delays_ ? (*cost_delays_)(envelope.from.site, envelope.to.site) : 1;
  }

  void deliver_next() {
    Envelope envelope = timeline_.pop();
    waves_since_work_ = is_of_a_wave(envelope) ? waves_since_work_ + 1 : 0;
    const Address to = envelope.to;
    const auto* update = std::get_if<Update>(&envelope.message);
    const auto updated =
        update != nullptr ? std::optional{update->chain.back().node} : std::nullopt;
    if (options_.tracer && !std::holds_alternative<Boot>(envelope.message)) {
      options_.tracer(timeline_.now(), envelope);
    }
    actors_->deliver(std::move(envelope));
    if (checker_) checker_->after_delivery(*actors_, to, updated);
  }

  const Options& options_;
  std::size_t sites_;
  Timeline<Envelope> timeline_;
  Random random_;
  std::optional<Checker> checker_;
  std::optional<CostDelays> cost_delays_;
  std::optional<PlainActors> actors_;
  Address coordinator_;
  std::optional<Outcome> outcome_;
  std::string bytes_;
  std::uint64_t remote_bytes_ = 0;
  std::size_t waves_since_work_ = 0;  ///< In messages, of which a wave has four a site.
  double last_arrival_ = 0;           ///< Of any other message.
};

}  // namespace

CostDelays::CostDelays(const Problem& problem)
    : network_(*problem.network),
      per_unit_(0.5 * std::pow(10.0, -problem.cost_scale.places)),
      slowest_(Common{problem.network, {}}.greatest_cost) {}

/// In a plain problem, a row's site is taken to be where the column of the same number is.
double CostDelays::operator()(ServerId from, ServerId to) const {
  const ReplicaSetId set{network_.listed ? to.value : 0};
  const Cost cost = to >= network_.sites ? kNoRoute
                    : network_.listed    ? network_.cost({SiteId{to}, set, {}}, from)
                                         : network_.row(SiteId{to})[from];
  return per_unit_ *
         static_cast<double>(std::max(cost == kNoRoute ? slowest_ : cost, Cost{}).units);
}

Solution simulate(const Problem& problem, const Settings& settings, const Options& options,
                  const Control& control) {
  const Stopwatch watch;
  Solution solution = assemble(problem, Simulator{problem, settings, options}.run(control, watch));
  solution.stats.seconds = watch.seconds();
  return solution;
}

}  // namespace dts::sim
