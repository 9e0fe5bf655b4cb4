"""Real nodes of the service, and the traffic that their balancers would send."""

import collections

from common import DISTTS, Case, read_rows, rig, write_rows


class Node:
    def __init__(self, case, words):
        self.case, self.words, self.port = case, words, rig.free_port()
        self.folder, self.address = words[0], words[words.index("--listen") + 1]
        self.followed = {}

    def start(self):
        self.child = self.case.stack.enter_context(rig.process(
            [DISTTS, "serve", *self.words, "--http", f"127.0.0.1:{self.port}",
             "--state", self.folder / "state"], self.folder / "log"))
        rig.wait_for("the service", lambda: rig.call(self.port, "/healthz"))
        return self

    def stop(self, kill=False):
        self.child.kill() if kill else self.child.terminate()
        self.case.assertEqual(self.child.wait(10), -9 if kill else 0)

    def log(self):
        return (self.folder / "log").read_text()

    def await_log(self, words, seconds=30):
        rig.wait_for(f"{words!r} in the log", lambda: words in self.log(), seconds)

    def metric(self, name):
        return rig.metrics(self.port).get("distts_" + name)

    def reload(self, query=""):
        return rig.call(self.port, "/v1/reload" + query, method="POST")

    def edit(self, file, change):
        write_rows(self.folder / file, change(read_rows(self.folder / file)))

    def routes(self):
        """A balancer keeps the last plan of a node that is gone."""
        if self.child.poll() is None:
            self.followed = rig.call(self.port, "/v1/plan")[1]
        return self.followed.get("routes", [])


class TeamCase(Case):
    def start_team(self, instance, count, *flags, own=lambda number: []):
        """Each node has its own copy of the cluster file too."""
        nodes = []
        for number, words in enumerate(self.split_on_loopback(instance, count)):
            write_rows(words[0] / "cluster.csv", read_rows(words[2]))
            words[2] = words[0] / "cluster.csv"
            nodes.append(Node(self, [*words, "--join-timeout", 60, *flags, *own(number)]).start())
        self.await_team(nodes)
        return nodes

    def await_team(self, nodes, seconds=90):
        def has_settled():
            views = {tuple(rig.metrics(node.port).get(f"distts_{name}") for name in (
                "team_nodes", "epoch_pending_seconds", "epoch")) for node in nodes}
            return len(views) == 1 and views.pop()[:2] == (len(nodes), 0)
        rig.wait_for(f"a team of {len(nodes)}", has_settled, seconds)

    def flows(self, nodes):
        return collections.Counter({(route["site"], route["content"], route["server"]):
                                    route["amount"] for node in nodes for route in node.routes()})

    def overloaded(self, nodes):
        loads = collections.Counter()
        for (_, _, server), amount in self.flows(nodes).items():
            loads[server] += amount
        return [server["server"] for node in nodes for server in node.followed["servers"]
                if loads[server["server"]] > server["capacity"] + 1e-6]
