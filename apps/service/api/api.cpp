#include "apps/service/api/api.hpp"

#include "apps/report/report.hpp"
#include "apps/service/api/lookup.hpp"
#include "apps/service/api/token.hpp"
#include "apps/service/balancers/haproxy.hpp"
#include "apps/service/balancers/nginx.hpp"
#include "model/io/plan/plan_writer.hpp"
#include "model/io/table/table.hpp"

namespace dts::service {
namespace {

using http::error_reply;

constexpr const char* kText = "text/plain; charset=utf-8";

class HttpError : public std::runtime_error {
 public:
  HttpError(int code, const std::string& cause) : std::runtime_error(cause), status(code) {}
  int status;
};

const std::string& parameter(const Query& query, const char* name) {
  const auto found = query.find(name);
  if (found == query.end()) refuse("the query needs {}=", name);
  if (!io::is_utf8(found->second)) refuse("{} is not UTF-8", name);
  return found->second;
}

template <class Work>
Reply with_errors_as_replies(Work work) {
  try {
    return work();
  } catch (const HttpError& error) {
    return error_reply(error.status, error.what());
  } catch (const InputError& error) {
    return error_reply(400, error.what());
  } catch (const std::exception& error) {
    return error_reply(500, error.what());
  }
}

}  // namespace

http::Admission Api::admit(const http::Head& head) {
  const std::string& path = head.path;
  const bool trusted = !token_ || bears_token(head.authorization, *token_);
  if (!trusted && path != "/healthz") {
    Reply reply = error_reply(401, "send the token, as 'Authorization: Bearer TOKEN'");
    reply.headers = "WWW-Authenticate: Basic realm=\"distts\"\r\n";
    return {reply};
  }
  const bool instant = path == "/v1/route" || path == "/metrics" || path == "/healthz";
  const bool changes = path == "/v1/demand" || path == "/v1/capacity" || path == "/v1/replicas";
  if (!instant && !changes && path != "/v1/plan" && path != "/v1/export" && path != "/")
    return {error_reply(404, "no such route")};
  const std::string method = changes ? "PUT" : "GET";
  if ((head.method == "HEAD" ? "GET" : head.method) != method) {
    Reply reply = error_reply(405, "this route takes " + method);
    reply.headers = "Allow: " + method + "\r\n";
    return {reply};
  }
  if (head.content_type.starts_with("multipart/form-data"))
    return {error_reply(415, "the body must be JSON")};
  return {{},
          instant   ? http::Effort::kInstant
          : changes ? http::Effort::kChange
                    : http::Effort::kLong,
          trusted};
}

Reply Api::handle(const http::Head& head, std::string body) {
  return head.method == "PUT" ? put(head.path, std::move(body)) : get(head.path, head.query);
}

ServerId Api::own_site(const std::string& name, int status_if_unknown) const {
  const Names& servers = service_.instance().catalog.servers;
  const auto site = servers.find(name);
  if (!site) throw HttpError{status_if_unknown, io::unknown_name("site", name, servers)};
  if (service_.own_servers()[*site]) return ServerId{*site};
  const runtime::Cluster& cluster = service_.cluster();
  throw HttpError{
      409, fmt::format(
               "site {} belongs to the node whose cluster address is {}; ask at that node's --http",
               in_quotes(name), cluster.nodes[cluster.node_of[*site]].text())};
}

Reply Api::get(const std::string& path, const Query& query) {
  return with_errors_as_replies([&]() -> Reply {
    if (path == "/metrics")
      return {200, metrics_text(service_, counters_), "text/plain; version=0.0.4"};
    const auto live = service_.plan();
    if (!live) return error_reply(503, "there is no plan yet");
    if (path == "/v1/route") return route(*live, query);
    if (path == "/v1/export") return export_site(*live, query);
    if (path == "/") return page(*live);
    if (path == "/healthz") return {200, fmt::format("{{\"epoch\": {}}}\n", live->epoch.number)};
    const io::PlanScope scope{live->epoch.number, service_.own_servers()};
    io::Output out;
    io::write_json(out, live->problem, live->plan, &scope);
    return {200, out.take()};
  });
}

Reply Api::route(const live::LivePlan& live, const Query& query) {
  const std::string& content = parameter(query, "content");
  auto answer = look_up(live, SiteId{own_site(parameter(query, "site"), 404)}, content);
  ++counters_.lookups;
  if (!answer)
    return error_reply(
        404, fmt::format("no server with capacity and a route holds {}", in_quotes(content)));
  return {200, std::move(*answer)};
}

Reply Api::export_site(const live::LivePlan& live, const Query& query) const {
  const std::string& format = parameter(query, "format");
  if (format != "haproxy" && format != "nginx") refuse("the format is haproxy or nginx");
  const auto plan = balancers::plan_for_site(live.problem, live.plan.routes,
                                             SiteId{own_site(parameter(query, "site"), 404)});
  return {200,
          format == "haproxy" ? balancers::haproxy_map(plan) : balancers::nginx_include(plan, {}),
          kText};
}

Reply Api::page(const live::LivePlan& live) {
  const std::lock_guard lock{page_mutex_};
  if (page_epoch_ != live.epoch.number) {
    io::Output out;
    report::write_report(out, live.problem, live.plan,
                         {service_.instance().source, live.epoch.number, live.team.size() > 1});
    page_ = out.take();
    page_epoch_ = live.epoch.number;
  }
  return {200, page_, "text/html; charset=utf-8"};
}

Reply Api::put(const std::string& path, std::string body) {
  const ChangeKind kind = path == "/v1/demand"     ? ChangeKind::kDemand
                          : path == "/v1/capacity" ? ChangeKind::kCapacity
                                                   : ChangeKind::kReplica;
  return with_errors_as_replies([&]() -> Reply {
    live::Ledger changes;
    io::read_json_list(
        io::decode("body", std::move(body), {}), "", [&](const io::JsonRecord& record) {
          add_change(kind, record, own_site(owner_named(kind, record), 400), changes);
        });
    const std::uint64_t epoch = service_.submit(changes);
    ++counters_.accepted_puts;
    return {200, fmt::format("{{\"epoch\": {}}}\n", epoch)};
  });
}

}  // namespace dts::service
