#include "apps/service/feeds/health_feed.hpp"

#include "apps/service/balancers/site_url.hpp"
#include "apps/service/feeds/probes.hpp"
#include "apps/service/feeds/pulse.hpp"
#include "model/errors.hpp"

namespace dts::service {
namespace {

class HealthFeed {
 public:
  HealthFeed(Service& service, Counters& counters, CheckOptions options)
      : service_(service), counters_(counters), options_(std::move(options)) {}

  /// Says whether all passed.
  bool probe_all() {
    const auto view = service_.view();
    if (std::exchange(version_, view->standing.in_force.version) != view->standing.in_force.version)
      read_urls();
    const auto results = prober_.probe(urls_);
    std::erase_if(pulses_, [&](const auto& entry) { return !urls_.contains(entry.first); });
    for (const auto& [server, result] : results) {
      Pulse& pulse = pulses_.try_emplace(server, options_.warm_up).first->second;
      const bool was_up = pulse.is_up();
      pulse.add(result.passed(), service_.now());
      if (was_up && !pulse.is_up())
        options_.notify(fmt::format("warning: server {} is down: {}: {}", in_quotes(server),
                                    urls_[server], result.cause));
      if (!was_up && pulse.is_up())
        options_.notify(fmt::format("server {} is up again, and warms up for {} s",
                                    in_quotes(server), options_.warm_up));
    }
    report(results);
    return std::ranges::all_of(results, [](const auto& entry) { return entry.second.passed(); });
  }

 private:
  /// A version from a node without --check may have a bad url.
  void read_urls() {
    urls_.clear();
    const Catalog& catalog = version_->common.catalog;
    for (ServerId s{0}; s < catalog.servers.size(); ++s) {
      try {
        if (const auto url = balancers::url_of(catalog, s))
          urls_[catalog.servers[s]] = url->text() + options_.path;
      } catch (const InputError& error) {
        options_.notify(fmt::format("warning: not probed: {}", error.what()));
      }
    }
  }

  void report(const std::map<std::string, ProbeResult>& results) {
    const bool all_down =
        std::ranges::none_of(pulses_, [](const auto& entry) { return entry.second.is_up(); }) &&
        !pulses_.empty();
    if (all_down && !told_all_down_)
      options_.notify("warning: every server fails its check, so the check is taken to be wrong");
    told_all_down_ = all_down;
    live::HealthReport report;
    std::vector<Sample> samples;
    for (const auto& [server, result] : results) {
      const Pulse& pulse = pulses_.at(server);
      report[server] = {
          pulse.tenths(service_.now()),
          {result.status != 0, all_down ? std::nullopt : std::optional{pulse.is_up()}}};
      samples.push_back({"distts_server_up",
                         "1 if the server passes its check, as seen from this node",
                         pulse.is_up() ? 1.0 : 0.0,
                         {{"server", server}}});
    }
    service_.set_health(std::move(report));
    counters_.show("health", std::move(samples));
  }

  Service& service_;
  Counters& counters_;
  CheckOptions options_;
  Prober prober_;
  std::shared_ptr<const live::Version> version_;
  std::map<std::string, std::string> urls_;  ///< By server.
  std::map<std::string, Pulse> pulses_;
  bool told_all_down_ = false;
};

}  // namespace

std::jthread feed_health(Service& service, Counters& counters, CheckOptions options) {
  auto feed = std::make_unique<HealthFeed>(service, counters, std::move(options));
  for (int round = 0; round < 3 && !feed->probe_all();) ++round;
  return std::jthread{[feed = std::move(feed)](const std::stop_token& stop) {
    for (Stopwatch since_round; !stop.stop_requested();
         std::this_thread::sleep_for(std::chrono::milliseconds{10})) {
      if (since_round.seconds() < 1) continue;
      since_round = {};
      feed->probe_all();
    }
  }};
}

}  // namespace dts::service
