"""Three nodes steer a real HAProxy through a flash crowd and a crash. All is on loopback.

Usage: scene.py DISTTS. It fails unless the traffic follows every plan and no request is lost.
"""

import concurrent.futures
import contextlib
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

import rig

CAPACITIES = {"Frankfurt": 200, "Paris": 60, "London": 70}
REQUESTS = {"Frankfurt": "news,30", "Paris": "match,80", "London": "news,10"}
COSTS = "from,to,latency\nParis,London,8\nParis,Frankfurt,12\nLondon,Frankfurt,15\n"
SAMPLE = 15_000  # Chance alone then moves a share by two points less than once in a million.
TOLERANCE = 0.02


class Scene:
    def __init__(self, distts: str, folder: Path, stack: contextlib.ExitStack) -> None:
        self.distts, self.folder, self.stack = distts, folder, stack
        self.http = {site: rig.free_port() for site in CAPACITIES}
        self.peers = {site: f"127.0.0.1:{rig.free_port()}" for site in CAPACITIES}
        (folder / "cluster.csv").write_text(
            "server,address\n" + "".join(f"{site},{at}\n" for site, at in self.peers.items()))
        (folder / "distts.map").touch()
        config, self.port = rig.example_config("haproxy.cfg", folder, stack)
        haproxy = rig.tool("haproxy")
        stack.enter_context(rig.process([haproxy, "-db", "-f", config], folder / "log"))
        self.kills = {site: self.start_node(site) for site in CAPACITIES}

    def start_node(self, site: str) -> Callable[[], None]:
        """Each node gets the common files, and only its own requests."""
        own = self.folder / site
        own.mkdir(exist_ok=True)
        (own / "servers.csv").write_text(
            "server,capacity\n" + "".join(f"{s},{c}\n" for s, c in CAPACITIES.items()))
        (own / "replicas.csv").write_text(
            "server,content\n" + "".join(f"{s},*\n" for s in CAPACITIES))
        (own / "costs.csv").write_text(COSTS)
        (own / "requests.csv").write_text(f"site,content,demand\n{site},{REQUESTS[site]}\n")
        words = [self.distts, "serve", own, "--http", f"127.0.0.1:{self.http[site]}",
                 "--state", own / "state", "--cluster", self.folder / "cluster.csv",
                 "--listen", self.peers[site]]
        if site == "Paris":
            words += ["--haproxy", self.folder / "distts.sock"]
        return self.stack.enter_context(rig.process(words, self.folder / "log")).kill

    def metric(self, name: str) -> float:
        return rig.metrics(self.http["Paris"]).get(name, 0)

    def await_plan(self, nodes: int, epoch: int = 1) -> None:
        rig.wait_for("HAProxy to get the plan", lambda: (
            self.metric("distts_team_nodes") == nodes
            and self.metric("distts_haproxy_epoch") >= max(epoch, self.metric("distts_epoch"))), 15)

    def show_split(self) -> None:
        route = rig.call(self.http["Paris"], "/v1/route?site=Paris&content=match")[1]
        planned = {entry["server"]: entry["share"] for entry in route["servers"]}
        planned["fallback"] = route["unmet"]
        seen = rig.tally(self.port, "/match/segment.ts", SAMPLE)
        for server in sorted({*planned, *seen}):
            share, measured = planned.get(server, 0), seen[server] / SAMPLE
            if share or measured:
                print(f"    {server:<10} plan {share:6.1%}   HAProxy {measured:6.1%}"
                      f"   {'#' * round(40 * measured)}")
            if abs(share - measured) > TOLERANCE:
                raise RuntimeError(f"the traffic to {server} does not follow the plan")

    def during_traffic(self, change: Callable[[], None]) -> None:
        """Every request is planned before and after, so not even the fallback may get one."""
        done = threading.Event()
        with concurrent.futures.ThreadPoolExecutor() as pool:
            traffic = pool.submit(rig.tally, self.port, "/match/live", 200_000, done.is_set)
            try:
                time.sleep(0.1)
                change()
            finally:
                done.set()
        answers = traffic.result()
        lost = answers["failed"] + answers["fallback"]
        print(f"    {answers.total()} requests were sent during the change, and {lost} failed")
        if lost:
            raise RuntimeError(f"requests failed: {answers}")
        self.show_split()

    def flash_crowd(self) -> None:
        for demand in range(88, 161, 8):
            change = [{"site": "Paris", "content": "match", "demand": demand}]
            self.await_plan(3, rig.call(self.http["Paris"], "/v1/demand", change)[1]["epoch"])

    def crash(self) -> None:
        self.kills["London"]()
        self.await_plan(2)

    def come_back(self) -> None:
        self.start_node("London")
        self.await_plan(3)

    def play(self) -> None:
        print("1. Paris has 60 of capacity, and its viewers want 80 of the match.")
        self.await_plan(3)
        self.show_split()
        print("2. A flash crowd: ten PUTs raise that demand to 160.")
        self.during_traffic(self.flash_crowd)
        print("3. London's node is killed.")
        self.during_traffic(self.crash)
        print("4. London comes back.")
        self.during_traffic(self.come_back)


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that the clean-up runs.
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        try:
            Scene(sys.argv[1], Path(folder), stack).play()
        except (RuntimeError, OSError):
            print((Path(folder) / "log").read_text(), file=sys.stderr)
            raise
    print("The traffic followed every plan. All processes and files are gone.")


if __name__ == "__main__":
    main()
