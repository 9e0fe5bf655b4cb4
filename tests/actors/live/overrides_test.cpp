#include "actors/live/overrides.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"

namespace dts::testing {
namespace {

using live::ChangeKind;

struct Overridden {
  void accept(ChangeKind kind, const char* subject, std::int64_t value) {
    overrides.accept({{{kind, "A", subject}, make_decimal(value, 0)}}, files, files);
  }

  Draft files = make_draft(cdn("server,capacity\nA,1\nB,1\n", "server,content\nA,x\n",
                               "site,content,demand\nA,x,3\n", "from,to,cost\nA,B,2\n"));
  live::Overrides overrides;
};

}  // namespace

TEST_CASE("a content that came and went leaves nothing behind") {
  Overridden node;
  for (const ChangeKind kind : {ChangeKind::kDemand, ChangeKind::kReplica}) {
    node.accept(kind, "new", 1);
    CHECK(node.overrides.size() == 1);
    node.accept(kind, "new", 0);
    CHECK(node.overrides.size() == 0);
  }
  node.accept(ChangeKind::kDemand, "x", 0);  // This one hides a row of the files, and so stays.
  CHECK(make_problem(node.overrides.applied_to(node.files, {true, true})).requests.empty());
  CHECK(make_problem(node.overrides.applied_to(node.files, {false, true})).requests.size() == 1);
  CHECK(node.overrides.find({ChangeKind::kDemand, "A", "x"})->hidden == Decimal{3});
}

TEST_CASE("a change to all of a server's replicas replaces its earlier ones") {
  Overridden node;
  node.accept(ChangeKind::kReplica, "x", 0);
  node.accept(ChangeKind::kReplica, "*", 1);
  CHECK(node.overrides.size() == 1);
  node.accept(ChangeKind::kReplica, "new", 0);
  CHECK(node.overrides.size() == 2);
  node.accept(ChangeKind::kReplica, "new", 1);
  CHECK(node.overrides.size() == 1);
}

TEST_CASE("a copy of the overrides does not change with them") {
  Overridden node;
  node.accept(ChangeKind::kDemand, "x", 5);
  const live::Overrides copy = node.overrides;
  node.accept(ChangeKind::kDemand, "x", 6);
  CHECK(copy.find({ChangeKind::kDemand, "A", "x"})->value == Decimal{5});
  CHECK(node.overrides.demand_sum() == 6);
}

}  // namespace dts::testing
