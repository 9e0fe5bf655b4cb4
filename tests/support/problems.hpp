// Problems for tests: written out, or drawn from a seed.
#pragma once

#include <string>
#include <vector>

#include "model/draft.hpp"
#include "model/solution.hpp"

namespace dts::testing {

Problem tableau(const std::string& text);

/// From the texts of its files. No `costs` means no costs.csv.
Problem cdn(const std::string& servers, const std::string& replicas, const std::string& requests,
            const std::string& costs, std::vector<std::string>* notes = nullptr);

/// A small CDN, full of ties, zeros, missing routes, negative costs and shortfalls.
Draft awkward_cdn(std::uint64_t seed);

/// Plain problems like it.
Draft awkward_table(std::uint64_t seed, std::size_t most_rows, std::size_t most_columns);
Draft awkward_sparse_table(std::uint64_t seed, std::size_t rows);

/// A small one of either kind.
Problem awkward_problem(std::uint64_t seed);

/// The seeds from 1 to `count`, or to DISTTS_SEEDS, unless DISTTS_SEED names the only one to
/// replay. Under the sanitizers, which are so much slower, it is a sixteenth of `count`.
std::vector<std::uint64_t> seeds(std::uint64_t count);
std::string replay_hint(std::uint64_t seed);

/// As in "S1>D1:5 S2>D1:3".
std::string show_routes(const Problem& problem, const std::vector<Route>& routes);

}  // namespace dts::testing
