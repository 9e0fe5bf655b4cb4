// A site's plan as a map for HAProxy's `map_beg`.
//
// HAProxy looks up the content in hex, a dot, and a drawn number from 10000 to 19999. A content
// with one server takes one line, and a split takes the prefixes that cover each server's range of
// numbers. So any name is safe, and a split may have any number of servers. Format 2 adds the keys
// `default` and `drained`, which no content's key begins with.
#pragma once

#include "apps/service/balancers/split.hpp"

namespace dts::balancers {

std::string haproxy_key(std::string_view name);

/// Each without its line end.
std::vector<std::string> haproxy_entries(const SitePlan& plan);

std::string haproxy_map(const SitePlan& plan);

}  // namespace dts::balancers
