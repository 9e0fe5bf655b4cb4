// What a route's handler works with.
#pragma once

#include "apps/service/api/metrics.hpp"
#include "apps/service/http/message.hpp"

namespace dts::service {

using http::Reply;

class HttpError : public std::runtime_error {
 public:
  HttpError(int code, const std::string& cause) : std::runtime_error(cause), status(code) {}
  int status;
};

struct PageCache {
  std::mutex mutex;
  std::uint64_t epoch = 0;
  std::string html;
};

struct Call {
  Service& service;
  Counters& counters;
  PageCache& page;
  const View& view;
  const http::Query& query;
  std::string body;

  /// Refuses one that is missing.
  const std::string& parameter(const char* name) const;

  /// A 503 before the first.
  const live::LivePlan& plan() const;

  /// A 409 if the version gives the site to another node.
  SiteId own_site(const live::Version& version, const std::string& name,
                  int status_if_unknown) const;
};

}  // namespace dts::service
