// The service's routes, apart from how HTTP carries them.
#pragma once

#include <map>
#include <string>

#include "apps/service/api/metrics.hpp"
#include "apps/service/http/message.hpp"
#include "apps/service/state/changes.hpp"

namespace dts::service {

using http::Query;
using http::Reply;

/// With a token, every route but /healthz needs it.
class Api final : public http::Handler {
 public:
  Api(Service& service, Counters& counters, std::optional<std::string> token)
      : service_(service), counters_(counters), token_(std::move(token)) {}

  http::Admission admit(const http::Head& head) override;
  Reply handle(const http::Head& head, std::string body) override;
  void on_error_reply() override { ++counters_.refused_requests; }

 private:
  Reply get(const std::string& path, const Query& query);
  Reply put(const std::string& path, std::string body);
  ServerId own_site(const std::string& name, int status_if_unknown) const;
  Reply route(const live::LivePlan& live, const Query& query);
  Reply export_site(const live::LivePlan& live, const Query& query) const;
  Reply page(const live::LivePlan& live);

  Service& service_;
  Counters& counters_;
  std::optional<std::string> token_;

  std::mutex page_mutex_;
  std::uint64_t page_epoch_ = 0;
  std::string page_;
};

}  // namespace dts::service
