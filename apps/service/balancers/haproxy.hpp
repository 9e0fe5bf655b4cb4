// A site's plan as a map for HAProxy's `map_beg`.
//
// HAProxy looks up the content in hex, a dot, and a random number from 10000 to 19999. A content
// with one server takes one line, and a split takes the prefixes that cover each server's range of
// numbers. So any name is safe, and a split may have any number of servers.
#pragma once

#include "apps/service/balancers/split.hpp"

namespace dts::balancers {

/// Each without its line end.
std::vector<std::string> haproxy_entries(const SitePlan& plan);

std::string haproxy_map(const SitePlan& plan);

/// A running HAProxy's admin socket: a path, or HOST:PORT. Each call throws if it fails.
class HaproxySocket {
 public:
  explicit HaproxySocket(std::string address) : address_(std::move(address)) {}

  /// The file of its only map, or of the only one with "distts" in its name.
  std::string find_map() const;

  /// The id of the process that answers. A reload changes it.
  std::string process_id() const;

  /// Requests see either all the old entries or all the new.
  void replace_map(const std::string& file, const std::vector<std::string>& entries) const;

 private:
  std::string ask(const std::string& command) const;

  std::string address_;
};

}  // namespace dts::balancers
