"""The service under load, beside nginx. Usage: service.py DISTTS. All is on loopback."""

import contextlib
import csv
import os
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "apps" / "demo"))
import rig  # noqa: E402

DISTTS = os.path.abspath(sys.argv[1])
CITIES = rig.SOURCE / "data" / "cities"
LOOKUP = "/v1/route?site=Paris&content=news"
NGINX = """daemon off; master_process off; pid {folder}/pid; events {{ worker_connections 4096; }}
http {{ access_log off; keepalive_requests 1000000; {paths}
  server {{ listen 127.0.0.1:{port}; location / {{ return 200 '{body}'; }} }} }}"""


@contextlib.contextmanager
def serving(instance: Path, *flags: object, port: int = 0) -> Iterator[tuple[int, int]]:
    """Yields the node's port and its process id."""
    port = port or rig.free_port()
    with rig.process([DISTTS, "serve", instance, "--http", f"127.0.0.1:{port}", *flags],
                     Path("log")) as child:
        rig.wait_for("the service", lambda: rig.call(port, "/healthz"))
        yield port, child.pid


def put_demand(port: int, pairs: range, demand: float) -> int:
    status, reply = rig.call(port, "/v1/demand", [
        {"site": "Paris", "content": f"clip-{i}", "demand": demand} for i in pairs])
    if status != 200:
        raise RuntimeError(reply)
    return int(reply["epoch"])


def await_epoch(port: int, epoch: int) -> None:
    rig.wait_for("a plan", lambda: rig.metrics(port)["distts_epoch"] >= epoch, 300)


def timed(work: Callable[[], object], times: int, pause: float) -> str:
    spans = []
    for _ in range(times):
        time.sleep(pause)
        began = time.perf_counter()
        work()
        spans.append(1000 * (time.perf_counter() - began))
    return f"{statistics.median(spans):.1f} ms, at worst {max(spans):.1f}"


def under_load(port: int, clients: int) -> tuple[float, str]:
    """Requests a second, and the time of /healthz on a new connection meanwhile."""
    with subprocess.Popen(["wrk", "-t1", f"-c{clients}", "-d5s",
                           f"http://127.0.0.1:{port}{LOOKUP}"], stdout=subprocess.PIPE) as wrk:
        time.sleep(1)
        health = timed(lambda: rig.call(port, "/healthz"), 50, 0.02)
        report = wrk.communicate()[0].decode()
    if "Non-2xx" in report or "Socket errors" in report:
        raise RuntimeError(report)
    return float(re.findall(r"Requests/sec: *([\d.]+)", report)[0]), health


def lookups() -> None:
    peer = rig.free_port()
    paths = "".join(f"{kind}_temp_path {Path.cwd()}/{kind};"
                    for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    config = Path.cwd() / "nginx.conf"
    config.write_text(NGINX.format(folder=Path.cwd(), paths=paths, port=peer, body="x" * 90))
    with serving(CITIES) as (port, _), rig.process(
            [rig.tool("nginx"), "-c", config, "-e", "stderr"], Path("log")):
        await_epoch(port, 1)
        rig.wait_for("nginx", lambda: rig.call(peer, "/"))
        for clients in (32, 1000):
            ours, health = under_load(port, clients)
            theirs, their_health = under_load(peer, clients)
            print(f"{clients} busy keep-alive clients: {ours:,.0f} lookups a second, "
                  f"{ours / theirs:.2f} of nginx's fixed reply; /healthz {health} "
                  f"(nginx {their_health})")


def acknowledgements() -> None:
    def write_and_sync() -> None:
        with open("probe", "ab", buffering=0) as file:
            file.write(bytes(4096))
            os.fsync(file.fileno())

    with serving(CITIES, "--state", "million", "--algorithm", "batched") as (port, _):
        for first in range(0, 1_000_000, 100_000):
            epoch = put_demand(port, range(first, first + 100_000), 0.0001)
        await_epoch(port, epoch)
        ours = timed(lambda: put_demand(port, range(1), 0.0002), 200, 0.03)
        print(f"A one-pair PUT with a million pairs in force, while epochs run: {ours} "
              f"(a write and an fsync: {timed(write_and_sync, 200, 0.03)})")


def churn() -> None:
    def resident(pid: int) -> float:
        return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024

    for batch in (1000, 100_000):
        state = Path(f"churn{batch}")
        with serving(CITIES, "--state", state) as (port, pid):
            await_epoch(port, 1)
            before = resident(pid)
            for first in range(0, 100_000, batch):
                for demand in (0.001, 0):
                    await_epoch(port, put_demand(port, range(first, first + batch), demand))
            time.sleep(1)
            size = sum(file.stat().st_size for file in state.iterdir())
            print(f"100,000 contents came and went, {batch:,} at a time: {resident(pid):.0f} MiB "
                  f"({before:.0f} before), and {size / 1000:.0f} kB of state")


def rolling_restart(instance: Path, hold: int, algorithm: str) -> None:
    with (instance / "servers.csv").open() as file:
        capacities = {row[0]: float(row[1]) for row in list(csv.reader(file))[1:]}
    addresses = [f"127.0.0.1:{rig.free_port()}" for _ in range(4)]
    with open("cluster.csv", "w") as file:
        csv.writer(file).writerows([("server", "address")] + [
            (server, addresses[i % 4]) for i, server in enumerate(capacities)])
    ports = [rig.free_port() for _ in addresses]
    stacks = [contextlib.ExitStack() for _ in addresses]
    flows: dict[int, Counter[tuple[str, str, str]]] = {}
    over, moved = 0, 0.0

    def start(node: int) -> None:
        stacks[node].enter_context(serving(
            instance, "--cluster", "cluster.csv", "--listen", addresses[node], "--hold", hold,
            "--algorithm", algorithm, "--state", f"{algorithm}{hold}-{node}", port=ports[node]))

    def settle(nodes: list[int]) -> None:
        nonlocal over, moved
        for node in nodes:
            rig.wait_for("the team", lambda: (
                rig.metrics(ports[node]).get("distts_team_nodes") == len(nodes)), 120)
            now = Counter({(route["site"], route["content"], route["server"]): route["amount"]
                           for route in rig.call(ports[node], "/v1/plan")[1]["routes"]})
            moved += (flows.get(node, now) - now).total()
            flows[node] = now
        loads: Counter[str] = Counter()
        for (_, _, server), amount in sum(flows.values(), Counter()).items():
            loads[server] += amount
        over = max(over, sum(loads[name] > most + 1e-6 for name, most in capacities.items()))

    with contextlib.ExitStack() as everyone:
        for node in range(4):
            everyone.enter_context(stacks[node])
            start(node)
        settle([0, 1, 2, 3])
        for node in range(4):
            stacks[node].close()
            settle([other for other in range(4) if other != node])
            start(node)
            settle([0, 1, 2, 3])
    total = sum(of_node.total() for of_node in flows.values())
    print(f"A rolling restart of 4 nodes on {instance.name}, {algorithm}, --hold {hold}: up to "
          f"{over} servers over capacity, {moved / total:.2%} of the traffic moved in all")


def main() -> None:
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(8192, most), most))
    world = Path(os.environ.get("DISTTS_REFERENCE_DATA", "")).resolve() / "cdn" / "world-peak"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        if not world.exists():
            world = Path("generated").resolve()
            subprocess.run([DISTTS, "generate", world, "--servers", "58", "--contents", "190",
                            "--load", "0.9"], check=True)
        lookups()
        acknowledgements()
        churn()
        for hold, algorithm in ((120, "distts"), (120, "batched"), (0, "batched")):
            rolling_restart(world, hold, algorithm)


if __name__ == "__main__":
    main()
