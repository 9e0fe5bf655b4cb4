"""The service's HTTP under many, slow and odd clients."""

import gzip
import http.client
import json
import resource
import socket
import zlib

from common import CITIES, DISTTS, rig
from test_service import ServiceCase


class Clients(ServiceCase):
    def connect(self, port, request=b""):
        link = self.stack.enter_context(socket.create_connection(("127.0.0.1", port), 20))
        link.sendall(request)
        return link

    def ask(self, port, method, path, body=None, **headers):
        link = http.client.HTTPConnection("127.0.0.1", port, timeout=20)
        self.stack.callback(link.close)
        link.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
        answer = link.getresponse()
        return answer.status, answer.read(), answer.headers

    def test_idle_and_slow_clients_lock_nobody_out(self):
        _, port = self.serve(CITIES)
        self.plan(port)
        for _ in range(100):
            self.assertEqual(self.ask(port, "GET", "/healthz")[0], 200)
            self.connect(port, b"GET /v1/pl")
            self.connect(port, b"PUT /v1/demand HTTP/1.1\r\nContent-Length: 16000000\r\n\r\n[")
        self.put(port, "capacity", [{"server": "Rome", "capacity": 7}])

    def test_strangers_make_way_when_connections_run_out(self):
        (self.folder / "token").write_text("word")
        port = rig.free_port()
        self.start(DISTTS, "serve", CITIES, "--http", f"127.0.0.1:{port}", "--token-file", "token",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128)))
        self.plan(port)
        lookup = b"HEAD /metrics HTTP/1.1\r\nAuthorization: Bearer word\r\n\r\n"
        trusted = self.connect(port, lookup)
        self.assertIn(b" 200 ", trusted.recv(4096))
        strangers = [self.connect(port) for _ in range(300)]
        self.assertEqual(rig.call(port, "/healthz")[0], 200)
        self.assertEqual(strangers[0].recv(1), b"")
        trusted.sendall(lookup)
        self.assertIn(b" 200 ", trusted.recv(4096))

    def test_a_second_question_mark_and_a_range_change_nothing(self):
        _, port = self.serve(self.small_cdn())
        self.put(port, "replicas", [{"server": "C", "content": "what?", "held": True}])
        self.assertEqual(rig.call(port, "/v1/route?site=A&content=what?")[1]["servers"],
                         [{"server": "C", "share": 1}])
        status, body, _ = self.ask(port, "GET", "/v1/plan", Range="bytes=0-9")
        self.assertEqual((status, json.loads(body)["cost"]), (200, 8))

    def test_compression_in_both_directions(self):
        _, port = self.serve(CITIES)
        plan = self.plan(port)
        _, body, headers = self.ask(port, "GET", "/v1/plan", Accept_Encoding="gzip, deflate, br")
        self.assertEqual((headers["Content-Encoding"], json.loads(gzip.decompress(body))),
                         ("gzip", plan))
        for coding, packed, status in (("gzip", gzip.compress(b"[]"), 200),
                                       ("deflate", zlib.compress(b"[]"), 200),
                                       ("br", b"\x8b\x00\x80[]\x03", 200),
                                       ("gzip", gzip.compress(b"[]")[:-9], 400),
                                       ("gzip", gzip.compress(b" " * (17 << 20)), 413)):
            self.assertEqual(
                self.ask(port, "PUT", "/v1/demand", packed, Content_Encoding=coding)[0], status)

    def test_pipelined_continued_and_malformed_requests(self):
        _, port = self.serve(CITIES)
        self.plan(port)
        link = self.connect(port, b"GET /healthz HTTP/1.1\r\n\r\n" * 3 + b"nonsense\r\n\r\n")
        answers = link.makefile("rb").read()
        self.assertEqual((answers.count(b" 200 OK"), answers.count(b" 400 ")), (3, 1))
        link = self.connect(port, b"PUT /v1/demand HTTP/1.1\r\nExpect: 100-continue\r\n"
                                  b"Content-Length: 2\r\n\r\n")
        self.assertIn(b" 100 ", link.recv(4096))
        link.sendall(b"[]")
        self.assertIn(b" 200 ", link.recv(4096))
        self.assertEqual(self.ask(port, "GET", "/healthz", Cookie="x" * 40_000)[0], 431)
