"""What a node keeps across a restart."""

import concurrent.futures
import contextlib
import http.client
import random
import shutil
import time

from common import CITIES, SOURCE, read_rows, rig, write_rows
from test_service import ServiceCase


class State(ServiceCase):
    def test_an_acknowledged_change_survives_kill_9_and_an_edited_instance(self):
        cdn = self.small_cdn()
        child, port = self.serve(cdn, "--state", "state")
        self.plan(port)
        change = [{"site": "A", "content": "x", "demand": 5}]
        epoch = rig.call(port, "/v1/demand", change)[1]["epoch"]
        child.kill()
        child.wait()
        write_rows(cdn / "requests.csv", read_rows(cdn / "requests.csv") + [("B", "y", 1)])
        child, port = self.serve(cdn, "--state", "state")
        plan = self.plan(port)
        self.assertEqual(plan["cost"], 16)
        self.assertGreaterEqual(plan["epoch"], epoch)
        self.assertIn("another distts", self.distts(
            "serve", cdn, "--http", "127.0.0.1:0", "--state", "state", code=2).stderr)
        child.terminate()
        self.finish([child], 0, seconds=10)

    def test_a_kill_in_the_middle_of_a_write_leaves_all_of_a_put_or_none(self):
        def keep_writing(port, acknowledged):
            with contextlib.suppress(OSError, http.client.HTTPException):
                for demand in range(acknowledged + 1, acknowledged + 10_000):
                    rig.call(port, "/v1/demand", [
                        {"site": "A", "content": f"c{i}", "demand": demand} for i in range(2000)])
                    acknowledged = demand
            return acknowledged

        dice, acknowledged = random.Random(1), 0
        for _ in range(12):
            child, port = self.serve(self.small_cdn(), "--state", "state")
            stored = [change["demand"] for change in rig.call(port, "/v1/changes")[1]["changes"]]
            self.assertIn(stored, [[demand] * 2000 if demand else []
                                   for demand in (acknowledged, acknowledged + 1)])
            with concurrent.futures.ThreadPoolExecutor() as pool:
                writer = pool.submit(keep_writing, port, max(stored, default=0))
                time.sleep(dice.uniform(0.1, 0.3))
                child.kill()
                child.wait()
            acknowledged = writer.result()

    def test_a_damaged_file_is_reported_and_left_alone(self):
        child, port = self.serve(CITIES, "--state", "state")
        self.put(port, "demand", [{"site": "Rome", "content": "opera", "demand": 77}])
        child.terminate()
        child.wait()
        for name, word in (("state.json", b"state"), ("state.db", b"opera")):
            file = self.folder / "state" / name
            whole = file.read_bytes()
            for damaged in (whole.replace(word, b"other"), whole[:len(whole) // 2], b""):
                file.write_bytes(damaged)
                done = self.distts("serve", CITIES, "--http", "127.0.0.1:0", "--state", "state",
                                   code=2)
                self.assertIn(f"{name}: the state is damaged", done.stderr)
                self.assertEqual(file.read_bytes(), damaged)
            file.write_bytes(whole)
        (self.folder / "state" / "plan").write_text("?")
        self.plan(self.serve(CITIES, "--state", "state")[1])

    def test_nothing_is_acknowledged_once_the_folder_is_gone(self):
        child, port = self.serve(CITIES, "--state", "state")
        self.plan(port)
        shutil.move(self.folder / "state", self.folder / "elsewhere")
        self.assertEqual(rig.call(port, "/v1/capacity", [{"server": "Rome", "capacity": 0}])[0],
                         500)
        child.terminate()
        self.assertIn("error: a change was not accepted", self.finish([child], 1)[0][1])

    def test_format_1_is_in_force_after_the_upgrade(self):
        shutil.copytree(SOURCE / "tests/apps/service/state/format-1", self.folder / "state")
        child, port = self.serve(CITIES, "--state", "state")
        self.assertGreater(self.plan(port)["epoch"], 7)
        self.assertTrue(self.route(port, "Paris", 'a "b"')[1]["planned"])
        self.assertEqual([change["site"] for change in rig.call(port, "/v1/changes")[1]["changes"]
                          if not change["applied"]], ["Lima"])

    def test_contents_that_came_and_went_leave_nothing(self):
        child, port = self.serve(CITIES, "--state", "state")
        for demand in (1, 0):
            self.put(port, "demand", [{"site": "Rome", "content": f"clip{i}", "demand": demand}
                                      for i in range(5000)])
        self.assertEqual(rig.call(port, "/v1/changes")[1], {"changes": []})
        child.terminate()
        child.wait()
        self.assertLess(sum(f.stat().st_size for f in (self.folder / "state").iterdir()), 50_000)
