"""Three hosts, as network namespaces on a bridge that is in a fourth."""

import os
import subprocess
import time
import unittest

from common import DISTTS, MPIRUN, Case, answer, parse, tool

HOSTS = ("host1", "host2", "host3")
PREFIX = f"distts{os.getpid()}"

# Runs a command on a host, as ssh would. It gets that host's name, and can resolve the others'.
AGENT = """#!/bin/sh
host=$1; shift
exec {ip} netns exec {prefix}$host unshare --uts sh -c \\
  "mount --bind {folder}/hosts /etc/hosts && hostname $host && exec \\"\\$@\\"" - {command}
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
        self.execute("./on", "host3", tool("nft"), "-f", "-", input="""table inet cut {
            chain incoming { type filter hook input priority 0; policy drop; }
            chain outgoing { type filter hook output priority 0; policy drop; }
        }""")
        began = time.monotonic()
        results = self.finish(children, 1, seconds=15)
        self.assertLess(time.monotonic() - began, 15)
        for (output, errors), lost in zip(results, ("host3", "host3", "host[12]")):
            self.assertEqual(output, "")
            self.assertRegex(errors, f"lost node {lost}:7000")
