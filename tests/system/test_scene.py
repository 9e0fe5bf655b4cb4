import re
import sys

from common import DISTTS, SOURCE, Case


class Demo(Case):
    def test_traffic_follows_a_flash_crowd_a_dead_cache_and_a_restart(self):
        output = self.execute(sys.executable, "-B", SOURCE / "apps/demo/scene.py", DISTTS).stdout
        crowded = [38, 47.5, 44.5]
        expected = [30, 20, 20, *crowded, 38, 0, 92, *crowded * 3]
        seen = [float(rate) for rate in re.findall(r"cache +([\d.]+) Mbit/s", output)]
        self.assertEqual(len(seen), len(expected), output)
        for rate, wanted in zip(seen, expected):
            self.assertAlmostEqual(rate, wanted, delta=0.2 * wanted, msg=output)
        served, failed = re.search(r"(\d+) requests were served, and (\d+)", output).groups()
        self.assertLess(int(failed), int(served) / 500, output)
