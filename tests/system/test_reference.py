"""Public instances with known answers. They are not part of the project."""

import decimal
import os
import unittest
from pathlib import Path

from common import DISTTS, MPIRUN, Case, answer, parse, read_rows, rig
from test_service import ServiceCase

DATA = Path(os.environ.get("DISTTS_REFERENCE_DATA", "/nonexistent"))
needs_data = unittest.skipUnless(DATA.is_dir(), "DISTTS_REFERENCE_DATA names no folder")


def expected(*prefixes):
    return {path: (status, decimal.Decimal(cost or 0), decimal.Decimal(unmet or 0))
            for path, status, cost, unmet in read_rows(DATA / "expected.csv")[1:]
            if path.startswith(prefixes)}


@needs_data
class KnownAnswers(Case):
    def check(self, prefixes, *flags):
        for path, result in expected(*prefixes).items():
            with self.subTest(path):
                if result[0].startswith("refused: "):
                    self.assertIn(result[0][9:], self.distts("solve", DATA / path, code=2).stderr)
                else:
                    self.assertEqual(answer(self.solve(DATA / path, *flags)), result)

    def test_default(self):
        self.check(["edge", "dense", "dimacs", "as-saved"])

    def test_others(self):
        for algorithm in ("distts", "batched", "simplex"):
            self.check(["edge", "cdn"], "--algorithm", algorithm)

    def test_auction(self):
        self.check(["edge"], "--algorithm", "auction")
        self.assertEqual(answer(self.solve(DATA / "cdn/world", "--algorithm", "auction")),
                         expected("cdn")["cdn/world"])

    def test_headroom(self):
        peak = [DATA / "cdn/world-peak", "--algorithm", "batched", "--headroom"]
        self.assertEqual(str(self.solve(*peak, 0.08)["cost"]), "3859546.65201")
        plan = self.solve(*peak, 0.2)
        self.assertEqual(plan["unmet"], 0)
        for server in plan["servers"]:
            self.assertLessEqual(100 * server["load"], 95 * server["capacity"])

    def test_four_nodes_with_their_own_requests(self):
        plan = self.solve_on_nodes(self.split_on_loopback(DATA / "cdn/world", 4))
        self.assertEqual(answer(plan), expected("cdn")["cdn/world"])

    def test_three_ranks(self):
        done = self.execute(*MPIRUN, "-n", 3, DISTTS, "node", DATA / "cdn/world", "--mpi", "--json")
        self.assertEqual(answer(parse(done.stdout)), expected("cdn")["cdn/world"])

    def test_nginx_accepts_the_export(self):
        self.solve(DATA / "cdn/world", "--output", "routes.csv")
        self.distts("export", DATA / "cdn/world", "routes.csv", "--format", "nginx",
                    "--site", "Dubai", "--output", "distts.conf")
        config, _ = rig.example_config("nginx.conf", self.folder, self.stack)
        self.assertNotIn("[warn]", self.execute(*rig.nginx_words(config), "-t").stderr)


@needs_data
class WarmStart(ServiceCase):
    def test_a_change_of_one_percent_takes_a_tenth_of_the_pivots(self):
        _, port = self.serve(DATA / "cdn/world-peak")
        cold = self.plan(port)["stats"]["pivots"]
        requests = read_rows(DATA / "cdn/world-peak/requests.csv")[1::100]
        warm = self.put(port, "demand", [
            {"site": site, "content": content, "demand": round(float(demand) * (0.5 + i % 2), 3)}
            for i, (site, content, demand) in enumerate(requests)])
        self.assertLessEqual(warm["stats"]["pivots"], cold / 10)
