"""Viewers who ask one site for one content at a steady rate, and follow redirects."""

import collections
import http.client
import threading
import time
from urllib.parse import urlsplit

SEGMENT = bytes(25_000)
MOST_REQUESTS = 300_000


class Audience:
    def __init__(self, port: int, content: str, megabits: float) -> None:
        self.port, self.content, self.megabits = port, content, megabits
        self.outcomes: collections.Counter[str] = collections.Counter()
        self.links: dict[int, http.client.HTTPConnection] = {}
        self.done = threading.Event()
        self.thread = threading.Thread(target=self.watch)

    def __enter__(self) -> "Audience":
        self.thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.done.set()
        self.thread.join()
        for link in self.links.values():
            link.close()

    def watch(self) -> None:
        due = time.monotonic()
        for number in range(MOST_REQUESTS):
            due = max(due + len(SEGMENT) / 125_000 / self.megabits, time.monotonic() - 0.5)
            if self.done.wait(due - time.monotonic()):
                return
            viewer = f"10.0.{number // 250 % 40}.{number % 250}"
            self.outcomes[self.fetch(f"/{self.content}/{number % 10}.ts", viewer)] += 1

    def fetch(self, path: str, viewer: str) -> str:
        port = self.port
        for _ in range(4):
            link = self.links.setdefault(
                port, http.client.HTTPConnection("127.0.0.1", port, timeout=5))
            try:
                link.request("GET", path, headers={"X-Forwarded-For": viewer})
                answer = link.getresponse()
                body = answer.read()
            except (OSError, http.client.HTTPException):
                link.close()
                break
            if answer.status != 302:
                return "served" if body == SEGMENT else "failed"
            target = urlsplit(answer.getheader("Location", ""))
            port, path = target.port or 0, target.path
        return "failed"
