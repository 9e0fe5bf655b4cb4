import re

from common import CITIES, SOURCE, rig, tool
from test_service import ServiceCase


class Alerts(ServiceCase):
    def test_each_rule_fires_when_it_should(self):
        self.execute(tool("promtool"), "test", "rules", SOURCE / "tests/system/alerts_test.yml")

    def test_the_rules_use_only_metrics_that_a_node_has(self):
        _, port = self.serve(*self.split_on_loopback(CITIES, 1)[0], *self.tls_flags("ca", "node"))
        self.plan(port)
        used = set(re.findall(r"distts_\w+", (rig.EXAMPLES / "alerts.yml").read_text()))
        self.assertEqual(used - {name.split("{")[0] for name in rig.metrics(port)}, set())
