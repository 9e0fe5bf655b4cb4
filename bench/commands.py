"""Benchmarks that run the command itself. Usage: commands.py DISTTS paper|epsilon|scale."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any

DISTTS = os.path.abspath(sys.argv[1])

# The paper's instances are not available. These settings give starts like its own: near 2% above
# the optimum, and about a third of them infeasible. Each is the load, and the copies of a content.
CLASSES: dict[str, tuple[float, Callable[[int], int]]] = {
    "medium": (0.5, lambda servers: servers // 5), "hard": (0.6, lambda servers: 2)}


def run(*words: object) -> str:
    done = subprocess.run([DISTTS, *map(str, words)], stdout=subprocess.PIPE, text=True)
    if done.returncode not in (0, 3):
        sys.exit(f"distts {words[0]} failed")
    return done.stdout


def generate(name: str, **flags: object) -> str:
    run("generate", name, *(word for flag in flags.items() for word in (f"--{flag[0]}", flag[1])))
    return name


def stats(instance: str, *flags: object) -> Any:
    return json.loads(run("solve", instance, "--json", *flags))["stats"]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["--:"] * len(cells))


def paper() -> None:
    instances = [generate(f"{servers}_{kind}_{seed}", servers=servers, contents=66, load=load,
                          replication=copies(servers) / servers,
                          seed=1000 * servers + 10 * number + seed)
                 for servers in (10, 20, 30, 50)
                 for number, (kind, (load, copies)) in enumerate(CLASSES.items())
                 for seed in range(1, 6)]
    print(run("compare", *instances))
    print("4. Clusters and concurrency: 50 servers, means of ten instances")
    heading("load", "clusters", "pivots", "pivots under way at once", "peak", "pivots a hop")
    for load in (0.6, 0.9):
        for clusters in (0, 5, 10):
            runs = [stats(generate("c", servers=50, contents=66, load=load, clusters=clusters,
                                   seed=seed), "--algorithm", "distts", "--no-riders",
                          "--simulate", "uniform")
                    for seed in range(1, 11)]
            row(load, clusters or "none", f"{statistics.mean(r['pivots'] for r in runs):.0f}",
                *(f"{statistics.mean(r['concurrent_pivots'][key] for r in runs):.1f}"
                  for key in ("mean", "peak")),
                f"{statistics.mean(r['pivots'] / r['hops'] for r in runs):.2f}")


def epsilon() -> None:
    instances = [generate(f"{servers}_{load}_{seed}", servers=servers, contents=66, load=load,
                          seed=seed)
                 for servers in (20, 50) for load in (0.45, 0.6, 0.95) for seed in (1, 2)]
    factors = (2, 4, 8, 16, 32)
    print("Thousands of remote messages / hops: geometric means over 12 instances")
    heading("start", *(f"factor {factor}" for factor in factors))
    for start in (1, 4, 16, 64, 256):
        cells = []
        for factor in factors:
            runs = [stats(instance, "--algorithm", "auction", "--simulate", "uniform",
                          "--epsilon-start", start, "--epsilon-factor", factor)
                    for instance in instances]
            messages, hops = (statistics.geometric_mean(r[key] for r in runs)
                              for key in ("remote_messages", "hops"))
            cells.append(f"{messages / 1000:.1f} / {hops:.0f}")
        row(f"range / {start}", *cells)


def whole_command(instance: str) -> tuple[float, float]:
    """Seconds of processor time, and peak MiB."""
    child = subprocess.Popen([DISTTS, "solve", instance], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit("distts solve failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def scale() -> None:
    heading("load", "requests", "processor seconds", "times the 100,000", "peak MiB")
    for load in (0.7, 0.95):
        base = 0.0
        for contents in (1000, 10_000):
            instance = generate("s", servers=100, contents=contents, load=load, replication=0.2)
            seconds, memory = min(whole_command(instance) for _ in range(5))
            base = base or seconds
            row(load, f"{100 * contents:,}", f"{seconds:.3f}", f"{seconds / base:.1f}",
                f"{memory:.0f}")
    heading("algorithm", "processes", "seconds", "pivots", "messages", "between sites")
    instance = generate("p", servers=50, contents=66, load=0.6)
    for algorithm in ("distts", "batched", "auction"):
        result = stats(instance, "--algorithm", algorithm, "--processes", 50)
        row(algorithm, 50, f"{result['seconds']:.2f}",
            *(f"{result[key]:,}" for key in ("pivots", "messages", "remote_messages")))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        {"paper": paper, "epsilon": epsilon, "scale": scale}[sys.argv[2]]()
