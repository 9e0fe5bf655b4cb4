"""How fast `serve --log` reads, beside awk adding up the same lines. Usage: logs.py DISTTS."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(SOURCE / "apps" / "demo"))
import rig  # noqa: E402

LINES = 2_000_000
SYSLOG_RATE = 200_000
COMBINED = ('192.0.2.7 - - [10/Oct/2026:13:55:36 +0000] "GET /{}/{}.ts HTTP/1.1" 200 125000 "-" '
            '"Mozilla/5.0 (X11; Linux x86_64)"\n')
HTTPLOG = ('192.0.2.7:4711 [10/Oct/2026:13:55:36.123] viewers Paris/cache 0/0/1/2/3 200 125000 '
           '- - ---- 1/1/0/0/0 0/0 "GET /{}/{}.ts HTTP/1.1"\n')
JSON = ('{{"time": "2026-10-10T13:55:36+00:00", "remote_addr": "192.0.2.7", '
        '"request": "GET /{}/{}.ts HTTP/1.1", "status": 200, "bytes_sent": 125000}}\n')


def lines_of(form: str, contents: int) -> list[bytes]:
    return [form.format(f"c{i * 7919 % contents}", i).encode() for i in range(LINES)]


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def follow(distts: str, folder: Path, log: str, write: Callable[[], object]) -> tuple[float, str]:
    """The lines that were read for each second of processor time, and the rest of the row."""
    port = rig.free_port()
    with rig.process([distts, "serve", SOURCE / "data/cities", "--http", f"127.0.0.1:{port}",
                      "--log", f"Paris={log}", "--window", 10], folder / "errors") as node:
        rig.wait_for("a plan", lambda: rig.call(port, "/healthz")[0] == 200)
        write()
        counts = [-1.0, 0.0]
        while counts[-1] != counts[-2]:
            time.sleep(0.5)
            counts.append(rig.metrics(port)['distts_log_lines_total{site="Paris"}'])
        peak = Path(f"/proc/{node.pid}/status").read_text().split("VmHWM:")[1].split()[0]
        return (counts[-1] / processor_seconds(node.pid),
                f"{LINES - counts[-1]:,.0f} | {int(peak) / 1024:.0f}")


def awk_rate(file: Path) -> float:
    before = os.times()
    subprocess.run(["awk", '{ split($7, path, "/"); sum[path[2]] += $10 }', file], check=True)
    after = os.times()
    return LINES / (sum(after[2:4]) - sum(before[2:4]))


def send(lines: list[bytes], port: int) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as link:
        link.connect(("127.0.0.1", port))
        start = time.monotonic()
        for first in range(0, LINES, 100):
            time.sleep(max(0, start + first / SYSLOG_RATE - time.monotonic()))
            for line in lines[first:first + 100]:
                link.send(line)
        print(f"| syslog, sent at {LINES / (time.monotonic() - start):,.0f} a second", end="")


def main(distts: str, folder: Path) -> None:
    print("| log | lines a second of one core | beside awk | lines lost | peak MiB |\n"
          "| --- | --: | --: | --: | --: |")
    ready, log = folder / "ready", folder / "log"
    for name, form, contents in (("combined", COMBINED, 1000), ("httplog", HTTPLOG, 1000),
                                 ("JSON", JSON, 1000), ("every path new", COMBINED, LINES)):
        ready.write_bytes(b"".join(lines_of(form, contents)))
        peer = awk_rate(ready)
        rate, rest = follow(distts, folder, str(log), lambda: ready.rename(log))
        print(f"| {name} | {rate:,.0f} | {rate / peer:.2f} | {rest} |")
        log.unlink()
    port, lines = rig.free_port(), lines_of("<134>Oct 10 13:55:36 haproxy[7]: " + HTTPLOG, 1000)
    rate, rest = follow(distts, folder, f"udp:127.0.0.1:{port}", lambda: send(lines, port))
    print(f" | {rate:,.0f} | | {rest} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], Path(temporary))
