"""A node goes away, and its balancer's traffic goes on."""

import signal

from common import rig
from teams import TeamCase


class Absences(TeamCase):
    def test_a_rolling_restart_overloads_nothing_and_moves_nothing(self):
        nodes = self.start_team(self.generate(12, 20, 0.9), 4)
        before = self.flows(nodes)
        for node in nodes:
            node.stop()
            self.await_team([other for other in nodes if other is not node])
            self.assertEqual(self.flows(nodes), before)
            node.start()
            self.await_team(nodes)
            self.assertEqual(self.flows(nodes), before)
        self.assertIn("says goodbye", nodes[0].log())
        self.assertNotIn("with 1 of 4", "".join(node.log() for node in nodes))

    def test_a_kill_overloads_nothing_until_the_hold_is_ended(self):
        nodes = self.start_team(self.generate(12, 20, 0.9), 4)
        self.flows(nodes)
        nodes[0].stop(kill=True)
        self.await_team(nodes[1:])
        self.assertEqual(self.overloaded(nodes), [])
        for node in nodes[1:]:  # The holds are on disk.
            node.stop(kill=True)
        for node in nodes[1:]:
            node.words[node.words.index("--join-timeout") + 1] = 3
            node.start()
        self.await_team(nodes[1:])
        self.assertEqual(self.overloaded(nodes), [])
        self.assertGreater(sum(value for node in nodes[1:] for name, value in rig.metrics(
            node.port).items() if name.startswith("distts_server_held_load")), 0)
        self.assertEqual(rig.call(nodes[2].port, "/v1/holds", method="DELETE"),
                         (200, {"ended": ["s1", "s5", "s9"]}))
        nodes[1].await_log("no room is held any more")
        self.await_team(nodes[1:])
        self.assertNotEqual(self.overloaded(nodes), [])

    def test_a_hold_runs_out(self):
        nodes = self.start_team(self.generate(4, 5, 0.9), 2, "--hold", 2)
        nodes[1].stop(kill=True)
        nodes[0].await_log("holding room for the traffic of s2, s4")
        nodes[0].await_log("no room is held any more")
        self.assertEqual(rig.call(nodes[0].port, "/v1/holds")[1]["sites"], [])

    def test_a_node_that_is_only_slow_is_named_and_left_out(self):
        nodes = self.start_team(self.generate(12, 40, 0.95), 3, "--slow-after", 1)
        self.flows(nodes)
        nodes[2].child.send_signal(signal.SIGSTOP)  # For less than it takes to count as dead.
        self.stack.callback(nodes[2].child.send_signal, signal.SIGCONT)
        rig.call(nodes[0].port, "/v1/capacity", [{"server": "s1", "capacity": 9999}])
        nodes[0].await_log(f"node {nodes[2].address} (s3, s6, s9, ...) is too slow")
        rig.wait_for("its metric",
                     lambda: nodes[0].metric(f'node_slow{{node="{nodes[2].address}"}}') == 1)
        self.await_team(nodes[:2])
        nodes[2].child.send_signal(signal.SIGCONT)
        self.await_team(nodes)
        self.assertEqual(self.overloaded(nodes), [])
