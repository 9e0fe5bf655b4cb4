#include "apps/service/feeds/haproxy_feed.hpp"

#include <utility>

#include "apps/service/balancers/haproxy.hpp"
#include "apps/service/balancers/haproxy_socket.hpp"
#include "model/errors.hpp"
#include "model/io/text/output.hpp"

namespace dts::service {
namespace {

using namespace std::chrono_literals;

/// The live map matters most, so it is updated even if the file cannot be.
void push(const live::LivePlan& live, const FeedOptions& options) {
  const balancers::HaproxySocket haproxy{options.socket};
  const auto site = live.problem.catalog.servers.find(options.site);
  if (!site || !live.own[*site]) fail("this node does not run {}", in_quotes(options.site));
  const auto plan = balancers::plan_for_site(live.problem, live.plan.routes, SiteId{*site});
  const std::string map = options.map_file ? *options.map_file : haproxy.find_map();
  std::string file_trouble;
  try {
    if (!options.map_file && !(map.starts_with('/') && std::filesystem::is_regular_file(map))) {
      fail("its map {} is no full path on this host", in_quotes(map));
    }
    io::AtomicFile file{map};
    file << balancers::haproxy_map(plan);
    file.commit();
  } catch (const std::runtime_error& error) {
    file_trouble = error.what();
  }
  haproxy.replace_map(map, balancers::haproxy_entries(plan));
  if (!file_trouble.empty())
    fail("it has the plan, but would lose it at a reload: {}", file_trouble);
}

}  // namespace

std::jthread feed_haproxy(Service& service, Counters& counters, FeedOptions options) {
  counters.feeds_haproxy = true;
  return std::jthread{[&service, &counters,
                       options = std::move(options)](const std::stop_token& stop) {
    std::string trouble;
    std::string fed_process;
    Stopwatch since_look;
    for (; !stop.stop_requested(); std::this_thread::sleep_for(trouble.empty() ? 20ms : 500ms)) {
      const auto live = service.view()->plan;
      if (!live) continue;
      const bool fed = live->epoch.number == counters.haproxy_epoch;
      if (fed && since_look.seconds() < 1) continue;
      since_look = {};
      try {
        // In a reload, the new process may have read the file just before the old one was fed.
        std::string process = balancers::HaproxySocket{options.socket}.process_id();
        if (!fed || !trouble.empty() || process != fed_process) push(*live, options);
        fed_process = std::move(process);
        counters.haproxy_epoch = live->epoch.number;
        service.confirm(live->epoch.number);
        if (!std::exchange(trouble, "").empty()) options.notify("HAProxy is up to date again");
      } catch (const std::exception& error) {
        if (std::exchange(trouble, error.what()) == error.what()) continue;
        options.notify(
            fmt::format("warning: HAProxy at {}: {}; retrying", options.socket, trouble));
      }
    }
  }};
}

}  // namespace dts::service
