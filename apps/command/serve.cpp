#include <unistd.h>

#include <csignal>

#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/shared_flags.hpp"
#include "apps/service/api/api.hpp"
#include "apps/service/feeds/haproxy_feed.hpp"
#include "apps/service/http/server.hpp"
#include "model/io/instance/instance.hpp"

namespace dts::command {
namespace {

std::optional<std::string> read_token(const Arguments& arguments, const runtime::Endpoint& http) {
  if (!arguments.has("token-file")) {
    if (runtime::is_loopback(http) || arguments.has("insecure")) return std::nullopt;
    refuse(
        "{} is beyond loopback, where anyone could change the plan; give --token-file, or "
        "--insecure on a "
        "network that you trust",
        http.text());
  }
  const io::Text text = io::read_text(arguments.required("token-file"), tell);
  const std::size_t first = text.content.find_first_not_of(" \t\r\n");
  const std::string token =
      first == std::string::npos
          ? ""
          : text.content.substr(first, text.content.find_last_not_of(" \t\r\n") + 1 - first);
  if (token.empty() || token.find_first_of(" \t\r\n%") != std::string::npos) {
    refuse({text.file, 1},
           "the token must be one word with no %; make one with: openssl rand -hex 32");
  }
  return token;
}

std::optional<service::FeedOptions> feed_options(const Arguments& arguments,
                                                 const runtime::Cluster& cluster,
                                                 const Catalog& catalog) {
  if (!arguments.has("haproxy")) {
    if (arguments.has("site") || arguments.has("haproxy-map"))
      refuse("--site and --haproxy-map need --haproxy");
    return std::nullopt;
  }
  const auto own = cluster.sites_of(cluster.self);
  if (own.size() > 1 && !arguments.has("site"))
    refuse("this node runs several sites; name HAProxy's with --site");
  const SiteId site = arguments.has("site") ? site_of(arguments, catalog) : SiteId{own[0]};
  if (cluster.node_of[site] != cluster.self)
    refuse("--site: another node runs {}", in_quotes(catalog.sites[site]));
  return service::FeedOptions{arguments.required("haproxy"), arguments.text("haproxy-map"), site,
                              tell};
}

/// Requests under way get a moment to finish. A slow client must not keep alive a node that has
/// stopped planning, since its peers would wait for it.
void exit_soon(int code) {
  std::thread{[code] {
    std::this_thread::sleep_for(std::chrono::seconds{3});
    _exit(code);
  }}.detach();
}

int run_serve(const Arguments& arguments) {
  const runtime::Endpoint http = endpoint_of(arguments, "http");
  const auto token = read_token(arguments, http);
  service::ServiceOptions options{{}, arguments.text("state"), 0, tell};
  options.join_timeout =
      arguments.number("join-timeout").value_or(service::ServiceOptions{}.join_timeout);
  if (const auto algorithm = arguments.choice("algorithm", {"auto", "distts", "batched"});
      algorithm > 0U) {
    options.protocol = algorithm == 1U ? Protocol::kDistTs : Protocol::kBatched;
  }
  Draft instance = io::read_draft(arguments.operands()[0], read_options(arguments));
  if (!instance.catalog.cdn)
    refuse("serve needs a CDN folder: a plain problem has no contents to route");
  const runtime::Cluster cluster = arguments.has("cluster") || arguments.has("listen")
                                       ? read_cluster(arguments, instance)
                                       : runtime::share_out(instance.capacities.size(), {http}, 0);
  const auto feed = feed_options(arguments, cluster, instance.catalog);

  catch_signal(SIGINT);
  const std::atomic<bool>& stop = *catch_signal(SIGTERM);
  runtime::Mesh mesh{mesh_options(arguments)};
  int code = kSuccess;
  {
    service::Service service{mesh, cluster, std::move(instance), options};
    service::Counters counters;
    service::Api api{service, counters, token};
    const http::Server server{api, http};
    const std::jthread feeder =
        feed ? service::feed_haproxy(service, counters, *feed) : std::jthread{};
    tell(fmt::format("serving on http://{}/", runtime::Endpoint{http.host, server.port()}.text()));
    try {
      service.run(stop);
    } catch (const std::exception& error) {
      tell(error.what());
      code = kFailure;
    }
    exit_soon(code);
  }
  _exit(code);  // All is saved, and CAF's orderly shutdown could wait on a frozen peer.
}

}  // namespace

Command serve_command() {
  return {"serve",
          "INSTANCE",
          "Keep a CDN's plan optimal as it changes, and answer lookups over HTTP",
          "distts serve data/cities --http 127.0.0.1:8080 --state state",
          Flags{{"http", "HOST:PORT", "where to answer HTTP"},
                {"state", "FOLDER", "keep accepted changes and the epoch here, across restarts"},
                {"token-file", "FILE", "require this file's token with every request but /healthz"},
                {"algorithm", "NAME", "auto (default), distts or batched"},
                {"threads", "N", "threads for the actors (default 1)"},
                {"haproxy", "SOCKET",
                 "update this HAProxy at each epoch: its admin socket's path, or HOST:PORT"},
                {"haproxy-map", "FILE",
                 "the map, as HAProxy's configuration names it (default: ask it)"},
                {"site", "NAME", "the site whose HAProxy it is, if this node runs several"}} +
              cluster_flags() + reading_flags(),
          run_serve};
}

}  // namespace dts::command
