import signal
import socket
import time
from pathlib import Path

from common import CITIES, DISTTS, SOURCE, Case, answer, read_rows, rig, write_rows


def port_of(node):
    return int(node[-1].rpartition(":")[2])


class Nodes(Case):
    def test_four_nodes_with_their_own_requests_reach_the_optimum(self):
        for instance in (self.generate(12, 20, 0.8), self.generate(9, 10, 1.2, seed=2)):
            expected = self.solve(instance, "--algorithm", "simplex")
            for algorithm in ("distts", "auction", "batched"):
                plan = self.solve_on_nodes(self.split_on_loopback(instance, 4), "--algorithm",
                                           algorithm, code=3 if expected["unmet"] else 0)
                self.assertEqual(answer(plan), answer(expected))

    def test_headroom_across_processes(self):
        instance = self.generate(8, 20, 0.9)
        best = self.solve(instance, "--headroom", 0.2, "--algorithm", "simplex", "--output", "plan")
        self.assertGreater(sum(server["reserve_used"] for server in best["servers"]), 0)
        self.distts("verify", instance, "plan", "--headroom", 0.2)
        self.distts("verify", instance, "plan", code=5)
        for algorithm in ("distts", "batched"):
            plan = self.solve_on_nodes(self.split_on_loopback(instance, 3), "--headroom", 0.2,
                                       "--algorithm", algorithm, "--trace", "trace")
            self.assertEqual(answer(plan), answer(best))
        table = SOURCE / "data" / "mills.csv"
        self.assertEqual(answer(self.solve(table, "--headroom", 0.5, "--processes", 2)),
                         answer(self.solve(table, "--headroom", 0.5)))

    def test_auto_adds_up_the_counts(self):
        nodes = self.split_on_loopback(self.generate(10, 2001, 0.3), 2)
        self.assertEqual(self.solve_on_nodes(nodes)["algorithm"], "batched")

    def test_one_node_has_decimals_and_one_has_no_requests(self):
        cdn = self.write_cdn([("A", 3), ("B", 0), ("C", 9)], [("A", "*"), ("C", "x")],
                             [("A", "x", 2), ("B", "x", 1.125), ("B", "only here", 1)],
                             [("A", "B", 1), ("B", "C", 5), ("A", "C", 3)])
        nodes = self.split(cdn, [f"{host}:{rig.free_port()}"
                                 for host in ("localhost", "127.0.0.1", self.ipv6_loopback())])
        self.assertEqual(answer(self.solve_on_nodes(nodes)), answer(self.solve(cdn)))

    def ipv6_loopback(self):
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
            return "[::1]"
        except OSError:
            return "127.0.0.2"

    def test_a_plain_problem_and_an_advertised_address(self):
        ports = [rig.free_port(), rig.free_port()]
        write_rows(self.folder / "c.csv", [("server", "address")] + [
            (f"{name} mill", f"localhost:{ports[name == 'Hill']}")
            for name in ("North", "River", "Hill")])
        nodes = [[SOURCE / "data" / "mills.csv", "--cluster", "c.csv", "--listen",
                  f"127.0.0.1:{port}", "--advertise", f"localhost:{port}"] for port in ports]
        self.assertEqual(self.solve_on_nodes(nodes)["cost"], 465)

    def test_a_mismatch_stops_every_node_and_is_named(self):
        def edit(name):
            rows = read_rows(self.folder / "node2" / name)
            rows[2][1] += "1"
            write_rows(self.folder / "node2" / name, rows)

        instance = self.generate(6, 5, 0.5)
        for what in ("servers.csv", "replicas.csv", "costs.csv", "algorithm"):
            nodes = self.split_on_loopback(instance, 3)
            if what == "algorithm":
                nodes[2] += ["--algorithm", "auction"]
            else:
                edit(what)
            for output, errors in self.finish([self.start(DISTTS, "node", *n) for n in nodes], 2):
                self.assertEqual(output, "")
                self.assertIn(f"in {what} (", errors)

    def test_a_node_that_finds_a_mismatch_does_not_leave_before_its_peer_knows(self):
        for _ in range(8):
            children = []
            for _ in range(4):  # Several pairs at once, since only a busy host loses the race.
                first, second = self.two_nodes(f"cluster{len(children)}.csv")
                children += [self.start(DISTTS, "node", *first, "--join-timeout", 20),
                             self.start(DISTTS, "node", *second, "--join-timeout", 20,
                                        "--algorithm", "auction")]
            for _, errors in self.finish(children, 2):
                self.assertIn("in algorithm (", errors)

    def three_nodes(self):
        """Each dials those before it."""
        return self.split(CITIES, sorted(f"127.0.0.1:{rig.free_port()}" for _ in range(3)))

    def await_line(self, child, text):
        self.assertTrue(any(text in line for line in child.stderr), text)

    def test_a_node_that_advertises_another_s_address_is_named_by_both_sides(self):
        for claimed in (1, 2):
            nodes = self.three_nodes()
            children = [self.start(DISTTS, "node", *nodes[0], "--advertise", nodes[claimed][-1]),
                        self.start(DISTTS, "node", *nodes[2])]
            for child in children:
                self.await_line(child, f"to tell of a mismatch: the node at {nodes[0][-1]} "
                                       f"calls itself {nodes[claimed][-1]}")
            for child in children:
                child.send_signal(signal.SIGINT)
            self.finish(children, 2)

    def test_a_node_that_comes_back_corrected_may_join(self):
        first, second, third = self.three_nodes()
        waiting = self.start(DISTTS, "node", *first)
        wrong = self.start(DISTTS, "node", *third, "--algorithm", "auction")
        self.await_line(waiting, "to tell of a mismatch")
        wrong.kill()
        wrong.wait()
        right = self.start(DISTTS, "node", *third)
        self.assertTrue(any("mismatch" not in line for line in waiting.stderr))
        results = self.finish([waiting, right, self.start(DISTTS, "node", *second)], 0)
        self.assertIn("optimal", results[0][0])

    def test_a_node_says_whom_it_waits_for_and_gives_up(self):
        nodes = self.split_on_loopback(CITIES, 2)
        words = [nodes[1][0], *nodes[0][1:]]  # With the other's folder, by mistake.
        errors = self.distts("node", *words, "--join-timeout", 1.5, code=1).stderr
        self.assertIn("none of its requests is for this node", errors)
        self.assertIn(f"distts: waiting for {nodes[1][-1]} (London", errors)
        self.assertIn("gave up after 1.5 s", errors)


class Security(Case):
    def test_beyond_loopback_takes_tls_or_a_choice(self):
        nodes = self.split_on_loopback(CITIES, 1)
        done = self.distts("node", *nodes[0][:-1], "0.0.0.0:1", "--advertise", nodes[0][-1], code=2)
        self.assertIn("--insecure", done.stderr)

    def test_certificates_are_checked_at_the_start(self):
        node = self.split_on_loopback(CITIES, 2)[0]
        ours, theirs = self.tls_flags("ca", "a"), self.tls_flags("other", "b")
        for flags, cause in ((ours[:5] + ["absent"], "absent: cannot read"),
                             (ours[:2] + theirs[2:], "certificate's own PEM key"),
                             (ours[:4] + theirs[4:], "does not vouch"),
                             (ours[:4], "--tls-ca is needed")):
            self.assertIn(cause, self.distts("node", *node, *flags, code=2).stderr)

    def test_only_a_certificate_from_the_same_ca_can_join(self):
        ours, theirs = self.tls_flags("ca", "a"), self.tls_flags("other", "b")
        both = self.folder / "both.crt"  # The stranger trusts us, so only we can refuse.
        both.write_text(ours[-1].read_text() + theirs[-1].read_text())
        children = []
        for stranger in (theirs[:5] + [both], []):
            for stranger_dials in (False, True):
                nodes = self.two_nodes(f"cluster{len(children)}.csv")
                for node, flags in zip(nodes, (ours, stranger)[::1 if stranger_dials else -1]):
                    children.append(self.start(DISTTS, "node", *node, *flags, "--join-timeout", 3))
        results = self.finish(children, 1)
        for output, errors in results:
            self.assertEqual(output, "")
            self.assertIn("gave up after 3 s", errors)
        refused = "its certificate '/CN=b' is refused"
        # Where only one side has TLS, it is the one that dials that can tell.
        # The one that is refused may miss the alert for seconds, if a reset overtakes it.
        for child, cause in ((1, refused), (2, refused), (5, "TLS"),
                             (7, "does not answer as a node without TLS")):
            said = [line for line in results[child][1].splitlines() if "no link" in line]
            self.assertEqual([cause in line for line in said], [True], (child, said))

    def test_a_node_that_is_refused_says_so(self):
        ours, theirs = self.tls_flags("ca", "a"), self.tls_flags("other", "b")
        both = self.folder / "both.crt"
        both.write_text(ours[-1].read_text() + theirs[-1].read_text())
        nodes = self.two_nodes("cluster.csv")
        stranger = self.start(DISTTS, "node", *nodes[0], *theirs[:5], both, "--join-timeout", 60)
        self.start(DISTTS, "node", *nodes[1], *ours, "--join-timeout", 60)
        self.assertTrue(any("it refuses this node" in line for line in stranger.stderr))

    def test_stray_requests_in_mid_run_neither_cut_a_link_nor_leak_a_socket(self):
        instance = self.slow_instance()
        for flags in ([], self.tls_flags("ca", "a")):
            nodes = self.split_on_loopback(instance, 2)
            children = [self.start(DISTTS, "node", *node, *flags, "--algorithm", "distts",
                                   "--trace", f"trace{i}") for i, node in enumerate(nodes)]
            self.await_messages()
            sockets = Path(f"/proc/{children[0].pid}/fd")
            before = len(list(sockets.iterdir()))
            for request in (b"GET / HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n\r\n", b"") * 20:
                with socket.create_connection(("127.0.0.1", port_of(nodes[0])), 5) as stray:
                    stray.sendall(request)
                time.sleep(0.01)
            rig.wait_for("sockets to close", lambda: len(list(sockets.iterdir())) <= before, 5)
            children[1].send_signal(signal.SIGINT)
            self.assertIn("stopped", self.finish(children, 4)[0][0])
