#include "apps/command/command.hpp"
#include "apps/command/console.hpp"
#include "apps/command/shared_flags.hpp"
#include "apps/service/balancers/haproxy.hpp"
#include "apps/service/balancers/nginx.hpp"
#include "model/certificate.hpp"
#include "model/errors.hpp"
#include "model/io/instance/instance.hpp"

namespace dts::command {
namespace {

int run_export(const Arguments& arguments) {
  arguments.required("format");
  const auto format = arguments.choice("format", {"haproxy", "nginx", "backends"});
  const io::ReadOptions reading = read_options(arguments);
  Problem problem = io::read_problem(arguments.operands()[0], reading);
  if (!problem.catalog.cdn)
    refuse("export needs a CDN folder: a plain problem has no contents to route");
  const SiteId site = site_of(arguments, problem.catalog);
  const auto claimed = io::read_routes(arguments.operands()[1], reading, problem);
  for (const auto& violations :
       {claimed.violations, audit_routes(problem, claimed.routes).violations}) {
    if (!violations.empty())
      refuse("the plan does not fit the instance: {}; see distts verify", violations[0]);
  }
  const auto plan = balancers::plan_for_site(problem, claimed.routes, site);
  std::string text;
  if (format == 2U) {
    for (ServerId s{0}; s < problem.servers(); ++s) {
      text += fmt::format("{}\t{}\n", plan.backends[s], printable(problem.catalog.servers[s]));
    }
  } else {
    text = format == 0U ? balancers::haproxy_map(plan) : balancers::nginx_include(plan, {}, tell);
  }
  if (const auto path = arguments.text("output")) {
    io::AtomicFile file{*path};
    file << text;
    file.commit();
  } else {
    print(text);
  }
  return kSuccess;
}

}  // namespace

Command export_command() {
  return {
      "export",
      "INSTANCE PLAN",
      "Write one site's plan for HAProxy or nginx",
      "distts export data/cities routes.csv --format haproxy --site Paris --output distts.map",
      Flags{{"format", "NAME", "haproxy or nginx; or backends, to list each server's name in them"},
            {"site", "NAME", "the site whose load balancer it is"},
            {"output", "FILE", "replace this file atomically, instead of printing"}} +
          reading_flags(),
      run_export};
}

}  // namespace dts::command
