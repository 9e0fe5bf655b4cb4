"""One site on loopback: nginx as its cache, HAProxy as its balancer, and a distts node."""

import contextlib
import subprocess
from pathlib import Path

import rig

WINDOW = 3
WARM_UP = 4
HEADROOM = 0.05
CACHE = """events {{}}
http {{
    log_format bytes $bytes_sent;
    proxy_cache_path {folder}/store keys_zone=store:1m;
    server {{
        listen 127.0.0.1:{port};
        access_log {folder}/served bytes;
        location = /health {{ access_log off; return 200; }}
        location / {{
            proxy_pass http://127.0.0.1:{origin};
            proxy_cache store;
            proxy_cache_valid 1h;
        }}
    }}
}}
"""


class Site:
    def __init__(self, name: str, distts: str, top: Path, stack: contextlib.ExitStack) -> None:
        self.name, self.distts, self.top, self.folder = name, distts, top, top / name
        self.folder.mkdir()
        self.port, self.cache_port, self.http, self.peer, self.syslog = (
            rig.free_port() for _ in range(5))
        self.cache, self.node, self.balancer = (
            stack.enter_context(contextlib.ExitStack()) for _ in range(3))

    def start_cache(self, origin: int) -> None:
        config = self.folder / "cache.conf"
        config.write_text(CACHE.format(folder=self.folder, port=self.cache_port, origin=origin))
        self.cache.enter_context(rig.process(rig.nginx_words(config), self.top / "log"))
        rig.wait_for("a cache", lambda: rig.tally(self.cache_port, "/health", 1))

    def start_balancer(self, origin: int) -> None:
        config = self.folder / "haproxy.cfg"
        subprocess.run([
            self.distts, "export", self.top / "cdn", self.top / "routes.csv", "--site", self.name,
            "--format", "haproxy-config", "--bind", f"127.0.0.1:{self.port}",
            "--cache", f"127.0.0.1:{self.cache_port}", "--origin", f"127.0.0.1:{origin}",
            "--log", f"udp:127.0.0.1:{self.syslog}", "--check", "/health",
            "--map", self.folder / "distts.map", "--output", config],
            check=True, stderr=subprocess.DEVNULL)
        self.balancer.enter_context(
            rig.process([rig.tool("haproxy"), "-db", "-f", config], self.top / "log"))
        rig.wait_for("a balancer", lambda: rig.tally(self.port, "/health", 1))

    def start_node(self) -> None:
        self.node.enter_context(rig.process([
            self.distts, "serve", self.top / "cdn", "--http", f"127.0.0.1:{self.http}",
            "--state", self.folder / "state", "--cluster", self.top / "cluster.csv",
            "--listen", f"127.0.0.1:{self.peer}", "--headroom", HEADROOM,
            "--log", f"{self.name}=udp:127.0.0.1:{self.syslog}", "--window", WINDOW,
            "--check", "/health", "--warm-up", WARM_UP,
            "--haproxy", self.folder / "distts.map.sock"], self.top / "log"))

    def metric(self, name: str) -> float:
        """The node's own, or else that of its server."""
        metrics = rig.metrics(self.http)
        return metrics.get(f"distts_{name}",
                           metrics.get(f'distts_{name}{{server="{self.name}"}}', 0))

    def megabits_served(self) -> float:
        """By the cache's own log, of which distts knows nothing."""
        return sum(map(int, (self.folder / "served").read_text().split())) / 125_000
