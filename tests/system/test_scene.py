import sys

from common import DISTTS, SOURCE, Case


class Demo(Case):
    def test_traffic_follows_a_flash_crowd_and_a_crash(self):
        output = self.execute(sys.executable, "-B", SOURCE / "apps/demo/scene.py", DISTTS).stdout
        self.assertRegex(output, r"(?s)Paris +plan  75.0%.*London +plan  37.5%.*3\. .*"
                                 r"Frankfurt +plan  62.5%.*4\. .*London +plan  37.5%")
        self.assertEqual(output.count("and 0 failed"), 3)
