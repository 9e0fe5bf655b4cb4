// Random CDNs shaped like the paper's.
#pragma once

#include "model/problem.hpp"

namespace dts {

struct GeneratorOptions {
  std::size_t servers = 10;
  std::size_t contents = 70;  ///< Every site asks for every content.
  double load = 0.6;          ///< Total demand over total capacity.
  double replication = 0.3;   ///< The share of the servers that hold a content, origin aside.
  std::size_t clusters = 0;   ///< Regions, each with its own sites and its own popular contents.
  std::uint64_t seed = 1;
};

/// The first server is the origin, which holds everything. Costs are round-trip times in whole ms,
/// made from the distances between random places.
Problem generate(const GeneratorOptions& options);

}  // namespace dts
