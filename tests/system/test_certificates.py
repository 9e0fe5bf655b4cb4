"""Certificates run out and are replaced while the service runs."""

import datetime
import shutil
import time

from common import CITIES, rig
from teams import TeamCase

AUTHORITY = """[ca]
default_ca = own
[own]
database = index
serial = serial
new_certs_dir = .
policy = any
default_md = sha256
[any]
commonName = supplied
"""


class Renewal(TeamCase):
    def certificate_for(self, name, seconds):
        flags = self.tls_flags("ca", name)
        for file, text in (("ca.cnf", AUTHORITY), ("index", ""), ("serial", "01")):
            (self.folder / file).write_text(text)
        end = datetime.datetime.now(datetime.timezone.utc) + datetime.timedelta(seconds=seconds)
        self.execute("openssl", "req", "-new", "-key", f"{name}.key", "-subj", f"/CN={name}",
                     "-out", "request")
        self.execute("openssl", "ca", "-batch", "-config", "ca.cnf", "-cert", "ca.crt",
                     "-keyfile", "ca.key", "-in", "request", "-out", f"{name}.crt", "-notext",
                     "-startdate", "20200101000000Z", "-enddate", f"{end:%Y%m%d%H%M%SZ}")
        return flags

    def replace(self, old, new, *endings):
        for ending in endings:
            shutil.copyfile(self.folder / f"{new}.{ending}", self.folder / f"{old}.{ending}")

    def test_a_certificate_that_comes_before_its_key_harms_nothing(self):
        nodes = self.start_team(CITIES, 2, own=lambda number: self.tls_flags("ca", f"n{number}"))
        self.certificate_for("next", 3600)
        self.replace("n0", "next", "crt")
        status, reply = nodes[0].reload()
        self.assertEqual(status, 400)
        self.assertIn("n0.key", reply["error"])
        nodes[1].stop()
        nodes[1].start()
        self.await_team(nodes)
        self.assertGreater(nodes[0].metric("certificate_expiry_seconds"), 86_400)
        self.replace("n0", "next", "key")
        self.assertEqual(nodes[0].reload()[0], 200)
        self.assertLess(nodes[0].metric("certificate_expiry_seconds"), 3600)
        self.assertRegex(nodes[0].log(), "warning: .*n0.crt is good only until")

    def test_an_expired_certificate_is_named_once_and_a_reload_mends_it(self):
        nodes = self.start_team(CITIES, 2, own=lambda number: (
            self.tls_flags("ca", "n1") if number else self.certificate_for("n0", 10)))
        rig.wait_for("its end", lambda: nodes[0].metric("certificate_expiry_seconds") < -1)
        nodes[1].stop()
        nodes[1].start()
        for node in nodes:
            node.await_log("expired")
        time.sleep(2)
        self.assertEqual([node.log().count("expired") for node in nodes], [1, 1])
        self.tls_flags("ca", "n0")
        self.assertEqual(nodes[0].reload()[0], 200)
        self.await_team(nodes)
