#include "apps/service/node/news.hpp"

#include <fmt/chrono.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "apps/service/state/changes.hpp"

namespace dts::service {
namespace {

constexpr std::size_t kMostLinesOfAKind = 5;

std::string describe_nodes(const live::Version& version,
                           const std::vector<std::string>& addresses) {
  std::string text;
  for (const std::string& address : addresses)
    text += (text.empty() ? "" : ", ") + version.describe(address);
  return text;
}

std::vector<std::string> absent_nodes(const live::LivePlan& plan) {
  std::vector<std::string> absent;
  const auto& nodes = plan.version->roster.nodes;
  for (live::NodeId node = 0; node < nodes.size(); ++node) {
    if (!std::binary_search(plan.team.begin(), plan.team.end(), node))
      absent.push_back(nodes[node]);
  }
  return absent;
}

std::string describe_change(const live::Change& change) {
  const live::ChangeKey& key = change.key;
  if (key.kind == ChangeKind::kCapacity && change.value.digits == 0)
    return fmt::format("server {} is drained", in_quotes(key.owner));
  if (key.kind == ChangeKind::kReplica)
    return describe(key) + (change.value.digits != 0 ? " is there" : " is gone");
  return fmt::format("{} is {}", describe(key), format_decimal(change.value));
}

}  // namespace

Notify timed_log() {
  auto log =
      std::make_shared<spdlog::logger>("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  log->set_pattern("%Y-%m-%dT%H:%M:%S.%eZ distts: %l: %v", spdlog::pattern_time_type::utc);
  return [log](std::string_view message) {
    const auto level = message.starts_with("warning: ") ? spdlog::level::warn
                       : message.starts_with("error: ") ? spdlog::level::err
                                                        : spdlog::level::info;
    if (level != spdlog::level::info) message.remove_prefix(message.find(' ') + 1);
    log->log(level, printable(message));
  };
}

void News::on_view(const View& before, const View& now, double seconds) {
  constexpr double kDay = 86'400;
  tell_of_versions(before, now);
  tell_of_demand(seconds);
  if (now.plan != before.plan) tell_of_plan(before.plan.get(), *now.plan);
  const auto& tls = now.config.tls;
  if (tls != before.config.tls) next_expiry_warning_ = 0;
  if (tls && seconds >= next_expiry_warning_ && tls->expires_soon()) {
    next_expiry_warning_ = seconds + kDay;
    notify_(fmt::format("warning: {} is good only until {:%F %T} UTC; renew it, and reload",
                        tls->expiring_file(),
                        fmt::gmtime(std::chrono::system_clock::to_time_t(tls->expiry()))));
  }
}

void News::tell_of_plan(const live::LivePlan* before, const live::LivePlan& plan) {
  const auto tell = [&](const char* level, const std::string& text) {
    notify_(fmt::format("{}epoch {}: {}", level, plan.epoch.number, text));
  };
  if (before == nullptr || before->team != plan.team || before->version != plan.version) {
    const auto absent = absent_nodes(plan);
    tell(absent.empty() ? "" : "warning: ",
         fmt::format("planning with {} of {} node(s){}{}", plan.team.size(),
                     plan.version->roster.nodes.size(), absent.empty() ? "" : ", without ",
                     describe_nodes(*plan.version, absent)));
  }
  if (before == nullptr ? !plan.held_sites.empty() : before->held_sites != plan.held_sites) {
    tell("", plan.held_sites.empty()
                 ? "no room is held any more"
                 : "holding room for the traffic of " + first_few(plan.held_sites));
  }
  if (!plan.warning.empty() && (before == nullptr || before->warning != plan.warning))
    notify_(plan.warning);

  const Problem& problem = plan.problem;
  const double unmet =
      static_cast<double>(plan.plan.objective.unmet) / std::pow(10.0, problem.amount_scale.places);
  if (unmet <= 2 * told_unmet_ && told_unmet_ <= 2 * unmet) return;
  told_unmet_ = unmet;
  if (unmet == 0) return tell("", "all demand at this node's sites is met again");
  const Route& most =
      *std::max_element(plan.plan.shortfall.begin(), plan.plan.shortfall.end(),
                        [](const Route& a, const Route& b) { return a.amount < b.amount; });
  tell("warning: ", fmt::format("{} of this node's demand of {} is unmet, most of all for {} at {}",
                                problem.amount_scale.format(plan.plan.objective.unmet),
                                problem.amount_scale.format(problem.total_demand()),
                                in_quotes(problem.content_name(most.request)),
                                in_quotes(problem.site_name(most.request))));
}

void News::tell_of_versions(const View& before, const View& now) const {
  const live::Version& version = now.version();
  const live::Standing& standing = now.standing;
  const bool first = !before.standing.in_force.version;
  const bool changed = !first && before.version().digests != version.digests;
  if (changed) {
    notify_(fmt::format("changed over to a new version of {}",
                        live::differing_parts(before.version().digests, version.digests)));
  }
  if (first || changed) tell_of_sites(first ? *now.config.files.version : before.version(), now);
  if (!first && !changed && before.standing.lagging == standing.lagging &&
      before.config.files.version == now.config.files.version) {
    return;
  }
  const std::string own = live::differing_parts(now.config.files.version->digests, version.digests);
  const std::string others = describe_nodes(version, standing.lagging);
  if (!version.roster.find(now.self)) {
    notify_(now.plan
                ? "warning: the version in force does not list this node, so it makes no more plans"
                : "waiting until the version in force lists this node");
  } else if (!own.empty() && changed) {
    notify_(fmt::format(
        "warning: this node's own copy of {} is out of date, so it goes by its peers' version",
        own));
  } else if (!own.empty() && version.roster.nodes.size() > 1) {
    notify_(
        fmt::format("this node's copy of {} differs from the version in force, and waits for {}",
                    own, others.empty() ? "a majority of the nodes" : others));
  } else if (!others.empty()) {
    notify_(fmt::format(
        "{}the files differ from this node's at {}",
        standing.in_force.generation == 0 ? "warning: planning without a peer: " : "", others));
  }
}

void News::tell_of_sites(const live::Version& before, const View& now) const {
  const Draft& instance = *now.standing.instance;
  for (const std::string& site : now.version().sites_at(now.self)) {
    if (before.runs(now.self, site)) continue;
    const auto requests = std::count_if(
        instance.demands.begin(), instance.demands.end(),
        [&](const Demand& demand) { return instance.catalog.sites[demand.site] == site; });
    notify_(
        fmt::format("warning: this node now runs {}, with {} request(s) from its own files and the "
                    "changes that it has accepted itself",
                    in_quotes(site), requests));
  }
}

void News::review(const live::Overrides& overrides, const View& view) const {
  std::size_t dormant = 0;
  std::size_t hiding = 0;
  overrides.for_each([&](const live::ChangeKey& key, const live::Override& entry) {
    dormant += view.applies(key) ? 0 : 1;
    if (!view.hides_edit(key, entry) || ++hiding > kMostLinesOfAKind) return;
    const Decimal in_files = live::value_in(*view.config.files.instance, key);
    notify_(fmt::format(
        "warning: {} was edited in the files to {}, but an accepted change keeps it at {}; DELETE "
        "/v1/changes drops that",
        describe(key), value_as_json(key.kind, in_files), value_as_json(key.kind, entry.value)));
  });
  if (hiding > kMostLinesOfAKind)
    notify_(
        fmt::format("warning: {} changes in all hide edited values; see GET /v1/changes", hiding));
  if (dormant > 0) {
    notify_(
        fmt::format("warning: {} accepted change(s) are for sites that this node does not run; "
                    "they are kept, and not applied",
                    dormant));
  }
}

void News::on_changes(const std::vector<live::Change>& changes, std::uint64_t epoch) {
  if (changes.empty()) return;
  if (changes[0].key.kind == ChangeKind::kDemand) {
    const std::lock_guard lock{mutex_};
    untold_demands_ += changes.size();
    demand_epoch_ = epoch;
    return;
  }
  std::size_t told = 0;
  for (const live::Change& change : changes) {
    if (told == kMostLinesOfAKind && change.key.kind != ChangeKind::kCapacity) break;
    notify_(fmt::format("from epoch {} on, {}", epoch, describe_change(change)));
    ++told;
  }
  if (told < changes.size())
    notify_(fmt::format("from epoch {} on, {} more change(s) of that kind hold", epoch,
                        changes.size() - told));
}

void News::tell_of_demand(double seconds) {
  constexpr double kSecondsBetweenLines = 10;
  const std::lock_guard lock{mutex_};
  if (untold_demands_ == 0 || seconds < next_demand_line_) return;
  next_demand_line_ = seconds + kSecondsBetweenLines;
  notify_(fmt::format("accepted {} change(s) of demand, the last for epoch {}",
                      std::exchange(untold_demands_, 0), demand_epoch_));
}

}  // namespace dts::service
