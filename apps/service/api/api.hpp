// The service's routes, apart from how HTTP carries them.
#pragma once

#include <string>

#include "apps/service/api/metrics.hpp"
#include "apps/service/api/request.hpp"

namespace dts::service {

/// With a token, every route but /healthz needs it.
class Api final : public http::Handler {
 public:
  Api(Service& service, Counters& counters) : service_(service), counters_(counters) {}

  http::Admission admit(const http::Head& head) override;
  http::Reply handle(const http::Head& head, std::string body) override;
  void on_error_reply() override { ++counters_.refused_requests; }

 private:
  Service& service_;
  Counters& counters_;
  PageCache page_;
};

}  // namespace dts::service
