// Lists the routes of a full table that has few, or few that matter.
#pragma once

#include "model/solvers/table.hpp"

namespace dts {

/// Judged by a sample of the requests.
bool lacks_most_routes(const Table& table);

/// With a set for each request. Given a ceiling for each, it has only the cheaper routes, and one
/// more server, which offers the ceiling.
Network lists_of(const Table& table, std::span<const Cost> ceilings = {});

/// With no network yet. Each request has a site of its own, and if `listed` a set.
Problem amounts_of(const Table& table, bool listed);

}  // namespace dts
