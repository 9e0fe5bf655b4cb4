"""Three hosts, as network namespaces on a bridge that is in a fourth."""

import collections
import os
import subprocess
import sys
import time
import unittest

from common import DISTTS, MPIRUN, Case, answer, parse, rig, tool, write_rows

HOSTS = ("host1", "host2", "host3")
PREFIX = f"distts{os.getpid()}"

# Runs a command on a host, as ssh would. It gets that host's name, and can resolve the others'.
AGENT = """#!/bin/sh
host=$1; shift
exec {ip} netns exec {prefix}$host unshare --uts sh -c \\
  "mount --bind {folder}/hosts /etc/hosts && hostname $host && exec \\"\\$@\\"" - {command}
"""

ASK = """import http.client, sys
link = http.client.HTTPConnection("127.0.0.1", 8080, timeout=30)
link.request(*sys.argv[1:])
print(link.getresponse().read().decode())
"""


def may_make_namespaces():
    return os.geteuid() == 0 and subprocess.run(["unshare", "--net", "true"]).returncode == 0


@unittest.skipUnless(may_make_namespaces(), "network namespaces need root")
class Hosts(Case):
    def ip(self, host, words):
        self.execute(tool("ip"), "-n", PREFIX + host, *words.split())

    def setUp(self):
        super().setUp()
        for host in ("switch", *HOSTS):
            self.execute(tool("ip"), "netns", "add", PREFIX + host)
            self.stack.callback(self.execute, tool("ip"), "netns", "delete", PREFIX + host)
        self.ip("switch", "link add bridge0 up type bridge")
        names = "127.0.0.1 localhost\n"
        for number, host in enumerate(HOSTS, 1):
            self.ip("switch", f"link add {host} type veth peer name eth0 netns {PREFIX}{host}")
            self.ip("switch", f"link set {host} master bridge0 up")
            for words in (f"addr add 10.77.0.{number}/24 dev eth0", "link set eth0 up",
                          "link set lo up"):
                self.ip(host, words)
            names += f"10.77.0.{number} {host}\n"
        (self.folder / "hosts").write_text(names)
        for name, command in (("on", '"$@"'), ("agent", 'sh -c "$*"')):
            (self.folder / name).write_text(AGENT.format(
                ip=tool("ip"), prefix=PREFIX, folder=self.folder, command=command))
            (self.folder / name).chmod(0o755)

    def start_nodes(self, instance, *flags):
        nodes = self.split(instance, [f"{host}:7000" for host in HOSTS])
        return [self.start("./on", host, DISTTS, "node", *node, *self.tls_flags("ca", host), *flags)
                for host, node in zip(HOSTS, nodes)]

    def cut_off(self, host):
        self.execute("./on", host, tool("nft"), "-f", "-", input="""table inet cut {
            chain incoming { type filter hook input priority 0; iif eth0 drop; }
            chain outgoing { type filter hook output priority 0; oif eth0 drop; }
        }""")

    def serve(self, nodes):
        for host, node in zip(HOSTS, nodes):
            self.stack.enter_context(rig.process(
                [self.folder / "on", host, DISTTS, "serve", *node, "--insecure",
                 "--http", "127.0.0.1:8080"], self.folder / f"{host}.log"))

    def await_log(self, host, words, seconds=30):
        rig.wait_for(words, lambda: words in (self.folder / f"{host}.log").read_text(), seconds)

    def ask(self, host, path, method="GET"):
        return parse(self.execute("./on", host, sys.executable, "-c", ASK, method, path).stdout)

    def test_both_sides_of_a_partition_stay_within_every_capacity(self):
        self.serve(self.split(self.generate(12, 20, 0.9), [f"{host}:7000" for host in HOSTS]))
        for host in HOSTS:
            self.await_log(host, "with 3 of 3")
        self.cut_off("host3")
        spare = collections.Counter()
        for host, team in zip(HOSTS, (2, 2, 1)):
            self.await_log(host, f"with {team} of 3")
            plan = self.ask(host, "/v1/plan")
            spare.update({server["server"]: server["capacity"] for server in plan["servers"]})
            for route in plan["routes"]:
                spare[route["server"]] -= route["amount"]
        self.assertGreaterEqual(min(spare.values()), 0)

    def test_twelve_megabytes_cross_a_slow_link_and_nobody_is_taken_for_dead(self):
        cdn = self.write_cdn([("s1", 1), ("s2", 1)], [], [], [("s1", "s2", 1)])
        nodes = self.split(cdn, [f"{host}:7000" for host in HOSTS[:2]])
        self.execute(tool("tc"), "-n", PREFIX + "host1", *(
            "qdisc add dev eth0 root tbf rate 10mbit burst 32kb latency 200ms".split()))
        self.serve(nodes)
        self.await_log("host1", "with 2 of 2")
        replicas = nodes[0][0] / "replicas.csv"
        write_rows(replicas, [("server", "content")] + [
            ("s1", f"{i:01000}") for i in range(12_000)])
        began = time.monotonic()
        self.ask("host1", "/v1/reload?force=1", "POST")
        self.await_log("host2", "changed over", 60)
        self.assertGreater(time.monotonic() - began, 9)
        for host in HOSTS[:2]:
            self.assertNotIn("lost node", (self.folder / f"{host}.log").read_text())

    def test_from_a_cluster_file_over_tls(self):
        instance = self.generate(12, 20, 0.9)
        for algorithm in ("distts", "auction"):
            results = self.finish(self.start_nodes(instance, "--json", "--algorithm", algorithm), 0)
            self.assertEqual(answer(parse(results[0][0])), answer(self.solve(instance)))

    def test_under_mpirun_over_tls(self):
        instance = self.generate(12, 20, 0.9)
        words = ["./on", HOSTS[0], *MPIRUN, "--mca", "plm_rsh_agent", self.folder / "agent",
                 "--mca", "plm_rsh_no_tree_spawn", 1, "--host", ",".join(HOSTS), "-n", 3,
                 DISTTS, "node", instance, "--mpi", "--json"]
        self.assertIn("beyond loopback", self.execute(*words, code=2).stderr)
        done = self.execute(*words, *self.tls_flags("ca", "rank"))
        self.assertEqual(answer(parse(done.stdout)), answer(self.solve(instance)))

    def test_a_partition_ends_every_node(self):
        children = self.start_nodes(self.slow_instance(), "--algorithm", "distts", "--trace", "t")
        self.await_messages()
        time.sleep(0.3)
        self.cut_off("host3")
        began = time.monotonic()
        results = self.finish(children, 1, seconds=15)
        self.assertLess(time.monotonic() - began, 15)
        for (output, errors), lost in zip(results, ("host3", "host3", "host[12]")):
            self.assertEqual(output, "")
            self.assertRegex(errors, f"lost node {lost}:7000")
