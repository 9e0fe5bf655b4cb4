#include "actors/live/changeover.hpp"

#include "model/generator.hpp"
#include "tests/support/catch.hpp"

namespace dts::testing {
namespace {

std::shared_ptr<const live::Version> version_of(std::uint64_t seed,
                                                std::vector<std::string> nodes = {"a", "b", "c"}) {
  live::Roster roster{std::move(nodes), {}};
  for (std::size_t site = 0; site < 3; ++site) roster.node_of.push_back(site % roster.nodes.size());
  return live::make_files(make_draft(generate({3, 2, 0.5, 0.3, 0, seed})), roster, {}, "a").version;
}

}  // namespace

TEST_CASE("new files wait for every linked node, and for a majority") {
  const auto old = version_of(1);
  const auto edited = version_of(2);
  live::Changeover node{"a", edited, {4, old}};
  node.consider(1);
  CHECK(node.is_pending());
  node.hear("b", {4, old->digests, edited->digests});
  node.hear("c", {4, old->digests, old->digests});
  node.consider(3);
  CHECK(node.is_pending());
  CHECK(node.lagging() == std::vector<std::string>{"c"});
  node.forget("c");
  node.consider(2);
  CHECK(node.offer() == live::Offer{5, edited->digests, edited->digests});
}

TEST_CASE("one node's wrong cluster file cannot throw the others out") {
  const auto old = version_of(1);
  live::Changeover node{"a", version_of(1, {"a"}), {4, old}};
  for (const char* peer : {"b", "c"}) node.hear(peer, {4, old->digests, old->digests});
  node.consider(3);
  CHECK(node.is_pending());
}

TEST_CASE("a node takes a later version from a peer, but not another cluster's from a stranger") {
  const auto old = version_of(1);
  live::Changeover node{"a", old, {4, old}};
  for (const auto& [peer, theirs] :
       {std::pair{"z", version_of(2, {"z"})}, std::pair{"b", version_of(3)}}) {
    CHECK_FALSE(node.is_pending());
    node.hear(peer, {9, theirs->digests, theirs->digests});
    CHECK(node.peer_to_ask() == peer);
    node.take(peer, {9, theirs});
    CHECK_FALSE(node.peer_to_ask());
  }
  CHECK(node.in_force().generation == 9);
  CHECK(node.shares_version("b"));
}

}  // namespace dts::testing
