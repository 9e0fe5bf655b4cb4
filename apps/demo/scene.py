"""Three sites follow their own logs through a flash crowd, a dead cache and a node's restart.

Usage: scene.py DISTTS. All is on loopback, and nobody tells distts anything. It fails unless, after
each event, the bytes at every cache come within 10% of the plan, and at most 10% past its capacity.
"""

import contextlib
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rig
from cdn_site import WINDOW, Site
from viewers import SEGMENT, Audience

CAPACITIES = {"Paris": 40, "London": 50, "Frankfurt": 150}
AUDIENCES = {"Paris": ("match", 30), "London": ("news", 20), "Frankfurt": ("news", 20)}
CROWD = 90
COSTS = "from,to,latency\nParis,London,8\nParis,Frankfurt,12\nLondon,Frankfurt,15\n"
TOLERANCE = 0.1
SAMPLE_SECONDS = 4


class Scene:
    def __init__(self, distts: str, folder: Path, stack: contextlib.ExitStack) -> None:
        self.sites = {name: Site(name, distts, folder, stack) for name in CAPACITIES}
        self.write_files(folder)
        subprocess.run([distts, "solve", folder / "cdn", "--output", folder / "routes.csv"],
                       check=True, capture_output=True)
        self.origin = stack.enter_context(rig.http_server(lambda _: SEGMENT))
        for site in self.sites.values():
            site.start_cache(self.origin)
            site.start_balancer(self.origin)
        for site in self.sites.values():
            site.start_node()
        self.await_team()
        self.audiences = {name: stack.enter_context(Audience(self.sites[name].port, *wish))
                          for name, wish in AUDIENCES.items()}

    def write_files(self, folder: Path) -> None:
        """They name no content and no demand."""
        (folder / "cdn").mkdir()
        for file, header, row in (
                ("cluster.csv", "server,address", "{0.name},127.0.0.1:{0.peer}"),
                ("cdn/servers.csv", "server,capacity,url",
                 "{0.name},{1},http://127.0.0.1:{0.port}"),
                ("cdn/replicas.csv", "server,content", "{0.name},*")):
            rows = [row.format(site, CAPACITIES[name]) for name, site in self.sites.items()]
            (folder / file).write_text("\n".join([header, *rows, ""]))
        (folder / "cdn/requests.csv").write_text("site,content,demand\n")
        (folder / "cdn/costs.csv").write_text(COSTS)

    def await_team(self) -> None:
        rig.wait_for("all nodes", lambda: all(
            site.metric("team_nodes") == len(self.sites) for site in self.sites.values()))

    def measure(self) -> dict[str, float]:
        before = {name: site.megabits_served() for name, site in self.sites.items()}
        start = time.monotonic()
        time.sleep(SAMPLE_SECONDS)
        return {name: (site.megabits_served() - before[name]) / (time.monotonic() - start)
                for name, site in self.sites.items()}

    def plan(self) -> dict[str, float]:
        return {name: site.metric("server_load") for name, site in self.sites.items()}

    def settle(self, frozen_plan: dict[str, float] | None = None) -> None:
        time.sleep(1.5 * WINDOW)
        for _ in range(5):
            served, planned = self.measure(), frozen_plan or self.plan()
            settled = all(abs(served[name] - planned[name]) <= TOLERANCE * planned[name]
                          and served[name] <= (1 + TOLERANCE) * capacity
                          for name, capacity in CAPACITIES.items())
            if settled:
                break
        for name, capacity in CAPACITIES.items():
            print(f"    {name:<10} capacity {capacity:3}   plan {planned[name]:5.1f}"
                  f"   cache {served[name]:5.1f} Mbit/s   {'#' * round(served[name] / 4)}")
        if not settled:
            raise RuntimeError("the traffic does not follow the plan")

    def play(self) -> None:
        london = self.sites["London"]
        print("1. Viewers arrive, and each site learns its demand from its balancer's log.")
        self.settle()
        print(f"2. A flash crowd: Paris's viewers want {CROWD} Mbit/s, so many are redirected.")
        self.audiences["Paris"].megabits = CROWD
        self.settle()
        print("3. London's cache dies.")
        london.cache.close()
        start = time.monotonic()
        rig.wait_for("a plan without it", lambda: london.metric("server_load") == 0)
        print(f"    It is out of the plan after {time.monotonic() - start:.1f} s.")
        self.settle()
        print("4. It comes back, and warms up.")
        london.start_cache(self.origin)
        rig.wait_for("its capacity",
                     lambda: london.metric("server_capacity") == CAPACITIES["London"])
        self.settle()
        print("5. London's node stops, and its balancer goes on alone.")
        last_plan = self.plan()
        london.node.close()
        self.settle(last_plan)
        print("6. The node is back.")
        london.start_node()
        self.await_team()
        self.settle()
        served, failed = (sum(audience.outcomes[outcome] for audience in self.audiences.values())
                          for outcome in ("served", "failed"))
        print(f"{served} requests were served, and {failed} failed.")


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
