// The service's routes, apart from how HTTP carries them.
#pragma once

#include <map>
#include <string>

#include "apps/service/api/metrics.hpp"
#include "apps/service/state/changes.hpp"

namespace dts::service {

struct Reply {
  int status = 200;
  std::string body;
  const char* type = "application/json";
};

Reply error_reply(int status, const std::string& cause);

class Api {
 public:
  using Query = std::multimap<std::string, std::string>;

  Api(Service& service, Counters& counters) : service_(service), counters_(counters) {}

  /// "GET" or "PUT"; or null if there is no such route.
  static const char* method_of(const std::string& path);

  Reply get(const std::string& path, const Query& query);
  Reply put(const std::string& path, std::string body);

 private:
  ServerId own_site(const std::string& name, int status_if_unknown) const;
  Reply route(const live::LivePlan& live, const Query& query);
  Reply export_site(const live::LivePlan& live, const Query& query) const;
  Reply page(const live::LivePlan& live);

  Service& service_;
  Counters& counters_;

  std::mutex page_mutex_;
  std::uint64_t page_epoch_ = 0;
  std::string page_;
};

}  // namespace dts::service
