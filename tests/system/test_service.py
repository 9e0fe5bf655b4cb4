import base64
import contextlib
import http.client
import signal
import socket
import sys
import time
from urllib.parse import urlencode

from common import CITIES, DISTTS, Case, rig


class ServiceCase(Case):
    def serve(self, *words):
        port = rig.free_port()
        child = self.start(DISTTS, "serve", *words, "--http", f"127.0.0.1:{port}")
        rig.wait_for("the service", lambda: rig.call(port, "/healthz"))
        return child, port

    def plan(self, port, epoch=1):
        rig.wait_for("a plan", lambda: rig.call(port, "/healthz")[1].get("epoch", 0) >= epoch, 120)
        return rig.call(port, "/v1/plan")[1]

    def put(self, port, what, changes):
        status, reply = rig.call(port, f"/v1/{what}", changes)
        self.assertEqual(status, 200, reply)
        return self.plan(port, reply["epoch"])

    def route(self, port, site, content):
        return rig.call(port, "/v1/route?" + urlencode({"site": site, "content": content}))

    def send(self, port, method, path, body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=20)) as link:
            link.request(method, path, body, headers)
            return link.getresponse().status

    def small_cdn(self):
        return self.write_cdn([("A", 1), ("B", 10), ("C", 10)],
                              [("A", "x"), ("B", "x"), ("C", "y")],
                              [("A", "x", 3), ("C", "x", 1)],
                              [("A", "B", 2), ("A", "C", 5), ("B", "C", 4)])


class OneNode(ServiceCase):
    def test_lookups(self):
        _, port = self.serve(self.small_cdn())
        self.assertEqual(self.plan(port)["cost"], 8)
        self.assertEqual(self.route(port, "A", "x"), (200, {
            "epoch": 1, "planned": True, "unmet": 0,
            "servers": [{"server": "A", "share": 0.333333}, {"server": "B", "share": 0.666667}]}))
        self.assertEqual(self.route(port, "A", "y")[1], {
            "epoch": 1, "planned": False, "unmet": 0, "servers": [{"server": "C", "share": 1}]})
        self.assertEqual(self.route(port, "A", "nowhere")[0], 404)
        self.assertEqual(self.route(port, "Z", "x")[0], 404)
        self.assertEqual(rig.call(port, "/v1/route?site=A")[0], 400)
        self.assertIn('distts_server_price{server="A"} 2', rig.call(port, "/metrics")[1])
        self.assertIn("78.10 A", rig.call(port, "/v1/export?site=A&format=haproxy")[1])

    def test_a_query_may_hold_a_raw_equals_sign(self):
        _, port = self.serve(self.small_cdn())
        self.put(port, "replicas", [{"server": "C", "content": "id=x", "held": True},
                                    {"server": "B", "content": "a b==", "held": True}])
        for content, server in (("id=x", "C"), ("id%3Dx", "C"), ("a+b==", "B")):
            reply = rig.call(port, f"/v1/route?site=A&&flag&content={content}")[1]
            self.assertEqual(reply["servers"], [{"server": server, "share": 1}])

    def test_a_slow_upload_does_not_hold_off_sigterm(self):
        child, port = self.serve(self.small_cdn())
        with socket.create_connection(("127.0.0.1", port), 5) as link:
            link.sendall(b"PUT /v1/demand HTTP/1.1\r\nContent-Length: 9999\r\n\r\n[")
            self.plan(port)
            child.terminate()
            rig.wait_for("its end", lambda: child.poll() is not None or link.sendall(b" "), 20)
        self.finish([child], 0)

    def test_changes(self):
        for algorithm in ("distts", "batched"):
            _, port = self.serve(self.small_cdn(), "--algorithm", algorithm)
            plan = self.put(port, "demand", [{"site": "C", "content": "x", "demand": 0},
                                             {"site": "B", "content": "new", "demand": 0.5}])
            self.assertEqual((plan["cost"], plan["unmet"], plan["algorithm"]), (4, 0.5, algorithm))
            self.assertEqual(self.route(port, "B", "new")[1]["unmet"], 1)
            plan = self.put(port, "replicas", [{"server": "C", "content": "*", "held": True}])
            self.assertEqual((plan["cost"], plan["status"]), (6, "optimal"))
            plan = self.put(port, "capacity", [{"server": "B", "capacity": 0}])
            self.assertEqual(plan["cost"], 12)
            self.assertIn(f'"epoch":{plan["epoch"]},', rig.call(port, "/")[1])

    def test_the_example_script_replaces_a_site_s_demand(self):
        _, port = self.serve(self.small_cdn())
        self.plan(port)
        feed = [sys.executable, rig.EXAMPLES / "feed_demand.py", f"http://127.0.0.1:{port}", "A"]
        self.execute(*feed, input="", code=1)
        self.execute(*feed, input="site,content,demand\nA,y,0.000001\nA,'=z,2\n")
        plan = self.put(port, "demand", [])
        self.assertEqual([(r["site"], r["content"]) for r in plan["routes"] + plan["shortfall"]],
                         [("A", "y"), ("C", "x"), ("A", "=z")])

    def test_a_bad_put_changes_nothing(self):
        _, port = self.serve(self.small_cdn())
        good = {"site": "A", "content": "x", "demand": 9}
        for bad in ({"site": "a"}, {"demand": -1}, {"demand": "4"}, {"content": ""},
                    {"demand": 1e30}, {"demand": 3e18}, {"content": "\udc00"}):
            status, reply = rig.call(port, "/v1/demand", [good, {**good, **bad}])
            self.assertEqual((status, list(reply)), (400, ["error"]), bad)
        self.assertEqual(rig.call(port, "/v1/demand", good)[0], 400)
        self.assertEqual(rig.call(port, "/v1/demand")[0], 405)
        self.assertEqual(self.put(port, "demand", [])["cost"], 8)

    def test_a_put_cannot_take_the_total_past_the_limit(self):
        _, port = self.serve(self.write_cdn([("A", 1), ("B", 1)], [], [("A", "x", 1.5e18)], []))
        change = [{"server": "B", "capacity": 9e17}]
        self.assertEqual(rig.call(port, "/v1/capacity", change)[0], 400)
        self.put(port, "capacity", [{"server": "A", "capacity": 0}])

    def test_a_vast_capacity_rounds_no_demand(self):
        _, port = self.serve(self.small_cdn())
        self.put(port, "demand", [{"site": "C", "content": "x", "demand": 0.0001}])
        for capacity, shown in ((5e17, 5e17), ("inf", None), (None, None)):
            plan = self.put(port, "capacity", [{"server": "B", "capacity": capacity}])
            self.assertEqual((plan["cost"], plan["servers"][1]["capacity"]), (4.0004, shown))

    def test_costs_change_in_one_direction(self):
        _, port = self.serve(self.small_cdn())
        route = {"server": "B", "site": "A"}
        self.assertEqual(self.put(port, "costs", [{**route, "cost": 12.5}])["cost"], 29)
        self.assertEqual(self.put(port, "costs", [{"server": "A", "site": "B", "cost": 1}])["cost"],
                         29)
        self.assertEqual(self.put(port, "costs", [{**route, "cost": None}])["unmet"], 2)
        for bad in ({"server": "Z", "cost": 1}, {"cost": 1e30}, {"cost": "1"}, {}):
            self.assertEqual(rig.call(port, "/v1/costs", [{**route, **bad}])[0], 400, bad)

    def test_bodies_have_a_limit(self):
        _, port = self.serve(self.small_cdn())
        padded = b"[" + b" " * (16 << 20)
        self.assertEqual(self.send(port, "PUT", "/v1/demand", padded[:-2] + b"]"), 200)
        self.assertEqual(self.send(port, "PUT", "/v1/demand", padded + b"]"), 413)
        self.assertEqual(self.send(port, "PUT", "/v1/demand", iter([padded])), 413)

    def test_guards(self):
        self.assertIn("--token-file",
                      self.distts("serve", CITIES, "--http", "0.0.0.0:0", code=2).stderr)
        (self.folder / "token").write_text("open-sesame\n")
        _, port = self.serve(CITIES, "--token-file", "token")
        basic = "Basic " + base64.b64encode(b"me:open-sesame").decode()
        for header, status in (("", 401), ("Bearer open-sesamE", 401), ("Bearer open-sesame", 200),
                               (basic, 200)):
            self.assertEqual(self.send(port, "GET", "/metrics", Authorization=header), status)
            self.assertEqual(self.send(port, "PUT", "/v1/demand", b"[]", Authorization=header),
                             status)
        self.assertIn("port is taken",
                      self.distts("serve", CITIES, "--http", f"127.0.0.1:{port}", code=1).stderr)


class ThreeNodes(ServiceCase):
    def test_a_rolling_restart_never_leaves_a_healthy_node_to_plan_alone(self):
        nodes = [[*node, "--hold", 0] for node in self.split_on_loopback(self.small_cdn(), 3)]
        children, ports = map(list, zip(*[self.serve(*node) for node in nodes]))
        for turn in (1, 0, 1, 0):
            self.await_costs(ports, [4, 0, 4])
            children[turn].kill()
            time.sleep(0.6)
            children[turn], ports[turn] = self.serve(*nodes[turn])
        self.await_costs(ports, [4, 0, 4])
        children[2].terminate()
        self.assertNotIn("with 1 of 3", self.finish(children[2:], 0)[0][1])

    def await_costs(self, ports, costs):
        rig.wait_for(f"costs of {costs}", lambda: [
            rig.call(port, "/v1/plan")[1].get("cost") for port in ports] == costs, 15)

    def test_the_coordinator_dies_and_returns_and_a_node_freezes(self):
        nodes = [[*node, "--state", f"state{i}", "--hold", 0]
                 for i, node in enumerate(self.split_on_loopback(self.small_cdn(), 3))]
        children, ports = map(list, zip(*[self.serve(*node) for node in nodes]))
        self.await_costs(ports, [4, 0, 4])
        self.assertEqual({route["site"] for route in self.plan(ports[2])["routes"]}, {"C"})
        change = [{"site": "C", "content": "x", "demand": 10}]
        self.assertEqual(rig.call(ports[0], "/v1/demand", change)[0], 409)
        self.put(ports[2], "demand", change)
        self.await_costs(ports, [4, 0, 32])

        children[0].kill()
        self.await_costs(ports[1:], [0, 40])
        epoch = self.plan(ports[2])["epoch"]
        children[0], ports[0] = self.serve(*nodes[0])
        self.await_costs(ports, [4, 0, 32])
        self.assertGreater(self.plan(ports[0])["epoch"], epoch)

        children[1].send_signal(signal.SIGSTOP)
        self.await_costs(ports[::2], [0, 0])
        children[1].send_signal(signal.SIGCONT)
        self.await_costs(ports, [4, 0, 32])
