// One test for each rule of docs/protocol.md without which a run hangs, crawls or ends wrong. Each
// drives one protocol class by hand.

#include "actors/registry/protocols.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/problems.hpp"
#include "tests/support/recorder.hpp"

namespace dts::testing {
namespace {

constexpr ServerId kP{0};
constexpr ServerId kQ{1};
constexpr ServerId kR{2};
constexpr RequestId kFirst{0};
constexpr Address kCoordinator{kP, Role::kCoordinator};

/// A is held at P, B at Q, and C at R.
Problem three_sites() {
  return tableau(",A,B,C,supply\nP,5,1,1,4\nQ,1,2,2,4\nR,3,3,3,9\ndemand,6,6,6,\n");
}

/// A token from a holder that has locked its first request, at this price, and comes to server P.
Token token_from(ServerId holder, std::int64_t head_price, std::uint64_t serial = 1) {
  const Node head{holder, kFirst};
  const Step locked{head, server_node(kR), Amount{6}, Cost{3}, {Cost{head_price}, 2}};
  return {{Cost{1 - head_price}, holder_at(holder), serial},
          server_node(kP),
          head,
          Cost{1},
          {locked},
          {},
          server_node(kP)};
}

/// Server P, which request C has emptied, and which hangs from it at cost 1.
struct ServerUnderC {
  ServerUnderC() {
    server.on(holder_at(kP), Serve{});
    server.on(holder_at(kR), Serve{{{kFirst, Amount{6}, Cost{1}}}});
    host.sent.clear();
  }
  void set_price(std::int64_t price) {
    server.on(holder_at(kR), Varu{kFirst, {Cost{price + 1}, 2}});
  }

  Problem problem = three_sites();
  Recorder host{problem, server_at(kP)};
  dist_ts::Server server{host.outbox, host.setup.servers[kP]};
};

/// The holder of A, which got 4 from Q, a child now, and 2 from R, its parent.
struct HolderOfA {
  HolderOfA() {
    holder.on(kCoordinator, Boot{});
    holder.on(server_at(kQ), Ack{{{kFirst, Amount{4}, true}}});
    holder.on(server_at(kR), Ack{{{kFirst, Amount{2}, false}}});
  }

  Problem problem = three_sites();
  Recorder host{problem, holder_at(kP)};
  dist_ts::Holder holder{host.outbox, host.setup.holders[kP]};
};

struct Started {
  explicit Started(const Settings& settings = {}) : host(problem, kCoordinator, settings) {
    for (const ServerId site : {kP, kQ, kR})
      coordinator.on(holder_at(site), Placed{{site == kR ? 1 : 0, 0}});
  }
  void echo_all(std::uint64_t sent, std::uint64_t received) {
    REQUIRE(host.take<Wave>().size() == 6);
    for (int actor = 0; actor < 6; ++actor)
      coordinator.on(server_at(kP), actor == 0 ? Echo{sent, received} : Echo{});
  }

  Problem problem = three_sites();
  Recorder host;
  dist_ts::Coordinator coordinator{host.outbox};
};

}  // namespace

TEST_CASE("rule: a holder sends its own server a first Serve, even an empty one") {
  HolderOfA site;
  const auto serves = site.host.take<Serve>();
  CHECK(serves.at(0).first == server_at(kP));
  CHECK(serves[0].second.asks.empty());

  Recorder host{site.problem, server_at(kP)};
  dist_ts::Server server{host.outbox, host.setup.servers[kP]};
  server.on(holder_at(kQ), Serve{{{kFirst, Amount{3}, Cost{1}}}});
  CHECK(host.sent.empty());
  server.on(holder_at(kP), Serve{});
  CHECK(host.take<Ack>().size() == 1);
}

TEST_CASE("rule: at the start every request sends its Varu, and later only a change") {
  HolderOfA site;
  site.holder.on(kCoordinator, Start{});
  const auto first = site.host.take<Varu>();
  REQUIRE(first.size() == 1);
  CHECK(first[0].first == server_at(kQ));
  CHECK(first[0].second.hint.price == Cost{3});
  site.holder.on(server_at(kR), Varv{dist_ts::kUnderRoot});
  CHECK(site.host.take<Varu>().empty());
}

TEST_CASE("rule: a bounce counts as a Varv at both ends") {
  ServerUnderC tail;
  tail.set_price(9);
  CHECK(tail.host.take<Varv>().empty());  // 0 is still a lower bound.
  tail.server.on(holder_at(kQ), ReducedCost{token_from(kQ, 3)});
  CHECK(tail.host.take<Bounce>().at(0).second.hint.price == Cost{9});
  tail.set_price(1);
  CHECK(tail.host.take<Varv>().at(0).first == holder_at(kQ));

  HolderOfA head;
  head.holder.on(kCoordinator, Start{});
  CHECK(head.host.take<ReducedCost>().at(0).first == server_at(kQ));
  head.holder.on(server_at(kQ), Bounce{kFirst, {Cost{2}, 3}});
  CHECK(head.host.take<ReducedCost>().empty());
}

TEST_CASE("rule: an Update from a server to a request counts as a Varv at both ends") {
  ServerUnderC tail;
  const Node b{kQ, kFirst};
  tail.set_price(1);
  tail.server.on(holder_at(kQ), ReducedCost{token_from(kQ, 3)});
  tail.server.on(holder_at(kR), Update{{{b, server_node(kP), Amount{1}, Cost{1}, {}, {}},
                                        {server_node(kP), {kR, kFirst}, Amount{3}, Cost{1}, b, {}}},
                                       {},
                                       0});
  const Hint passed = tail.host.take<Update>().at(0).second.parent_hint;
  CHECK(passed.price == Cost{1});
  tail.server.on(holder_at(kR),
                 Varu{kFirst, {Cost{1}, 0}});  // Back to what a holder believes at first.
  CHECK(tail.host.take<Varv>().at(0).second.hint == dist_ts::kUnderRoot);

  HolderOfA head;
  const Node a{kP, kFirst};
  head.holder.on(kCoordinator, Start{});
  head.holder.on(server_at(kP),
                 Update{{{a, server_node(kP), Amount{2}, Cost{5}, {}, {}}}, {Cost{7}, 1}, 0});
  CHECK(head.holder.describe(a).hint.price == Cost{12});
}

TEST_CASE("rule: a server accepts a Varu only from its parent") {
  ServerUnderC site;
  site.server.on(holder_at(kQ), Varu{kFirst, {Cost{50}, 2}});
  CHECK(site.server.describe(server_node(kP)).hint == dist_ts::kUnderRoot);
}

TEST_CASE("rule: a serial number keeps an old Cancel from dropping the starter's next cycle") {
  HolderOfA starter;
  starter.holder.on(kCoordinator, Start{});
  starter.holder.on(server_at(kQ), Release{{kP, kFirst}});
  const auto tokens = starter.host.take<ReducedCost>();
  CHECK(tokens.at(0).second.token.priority != tokens.at(1).second.token.priority);

  ServerUnderC site;
  site.server.on(holder_at(kP), ReducedCost{token_from(kP, 9)});
  site.server.on(holder_at(kQ), ReducedCost{token_from(kQ, 3, 2)});
  site.server.on(holder_at(kQ), Cancel{token_from(kQ, 3, 1).priority, server_node(kP)});
  CHECK(site.host.take<Release>().empty());
  site.server.on(holder_at(kQ), Cancel{token_from(kQ, 3, 2).priority, server_node(kP)});
  CHECK(site.host.take<Release>().at(0).second.cancelled);
}

TEST_CASE("rule: a freed node goes to the best parked token, and if that bounces, to the next") {
  ServerUnderC site;
  site.server.on(holder_at(kP), ReducedCost{token_from(kP, 99)});
  Token stale = token_from(kQ, 3);
  stale.priority.reduced = Cost{-50};
  site.server.on(holder_at(kQ), ReducedCost{stale});
  site.server.on(holder_at(kP), ReducedCost{token_from(kP, 9, 2)});
  site.set_price(4);
  site.host.sent.clear();
  site.server.on(holder_at(kR), Release{server_node(kP)});
  CHECK(site.host.take<Bounce>().at(0).first == holder_at(kQ));
  CHECK(site.host.take<Cycle>().at(0).second.token.priority.serial == 2);
}

TEST_CASE("rule: the end takes two successive waves whose four totals are equal") {
  Started run;
  run.echo_all(5, 5);
  run.echo_all(6, 6);
  run.echo_all(7, 6);
  run.echo_all(7, 6);
  run.echo_all(7, 7);
  CHECK(run.host.take<Gather>().empty());
  run.echo_all(7, 7);
  CHECK(run.host.take<Gather>().size() == 3);
}

TEST_CASE("rule: an actor answers a wave only with no cycle in flight") {
  HolderOfA site;
  site.holder.on(kCoordinator, Start{});
  site.holder.on(kCoordinator, Wave{});
  CHECK(site.host.take<Echo>().empty());
  site.holder.on(server_at(kQ), Bounce{kFirst, {Cost{2}, 3}});
  CHECK(site.host.take<Echo>().size() == 1);
}

TEST_CASE("rule: routes are gathered from servers too") {
  ServerUnderC site;
  site.server.on(kCoordinator, Gather{});
  const Routes routes = site.host.take<Routes>().at(0).second;
  CHECK(routes.holder == kR);
  CHECK((routes.routes == std::vector<Route>{{kFirst, kP, Amount{4}}}));

  Started run;
  run.echo_all(0, 0);
  run.echo_all(0, 0);
  for (const auto& [to, gather] : run.host.take<Gather>()) {
    CHECK(to.role == Role::kServer);
    run.coordinator.on(to, to.site == kP ? routes : Routes{to.site, {}, {}});
  }
  CHECK((run.host.take<Gather>().at(kR).second.routes == routes.routes));
}

TEST_CASE("rule: work resumes if the plan turns out not to be feasible after all") {
  Started run{{Protocol::kDistTs, true}};
  run.host.take<Start>();
  run.coordinator.on(holder_at(kR), Unmet{false});
  CHECK(run.host.take<Stop>().size() == 6);
  run.coordinator.on(holder_at(kQ), Unmet{true});
  run.echo_all(3, 3);
  run.echo_all(3, 3);
  CHECK(run.host.take<Gather>().empty());
  CHECK(run.host.take<Start>().size() == 6);
}

}  // namespace dts::testing
