#include "apps/service/api/request.hpp"

#include "model/io/table/table.hpp"

namespace dts::service {

const std::string& Call::parameter(const char* name) const {
  const auto found = query.find(name);
  if (found == query.end()) refuse("the query needs {}=", name);
  if (!io::is_utf8(found->second)) refuse("{} is not UTF-8", name);
  return found->second;
}

const live::LivePlan& Call::plan() const {
  if (!view.plan) throw HttpError{503, "there is no plan yet"};
  return *view.plan;
}

SiteId Call::own_site(const live::Version& version, const std::string& name,
                      int status_if_unknown) const {
  const auto site = version.servers().find(name);
  if (!site) throw HttpError{status_if_unknown, io::unknown_name("site", name, version.servers())};
  const std::string& address = version.roster.nodes[version.roster.node_of[*site]];
  if (address == view.self) return SiteId{*site};
  throw HttpError{
      409, fmt::format(
               "site {} belongs to the node whose cluster address is {}; ask at that node's --http",
               in_quotes(name), address)};
}

}  // namespace dts::service
