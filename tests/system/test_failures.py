import os
import signal
import time
from pathlib import Path

from common import DISTTS, Case, parse, rig


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


class LostPeers(Case):
    def lose(self, victim, how):
        nodes = self.split_on_loopback(self.slow_instance(), 3)
        children = [self.start(DISTTS, "node", *node, "--algorithm", "distts", "--trace", f"t{i}")
                    for i, node in enumerate(nodes)]
        self.await_messages()
        time.sleep(0.3)
        children.pop(victim).send_signal(how)
        began = time.monotonic()
        for output, errors in self.finish(children, 1, seconds=15):
            self.assertEqual(output, "")
            self.assertIn(f"lost node {nodes[victim][-1]} (s{victim + 1}", errors)
        self.assertLess(time.monotonic() - began, 15)

    def test_a_killed_coordinator(self):
        self.lose(0, signal.SIGKILL)

    def test_a_frozen_peer(self):
        self.lose(2, signal.SIGSTOP)

    def test_a_busy_peer_is_not_taken_for_dead(self):
        nodes = [[*words, "--algorithm", "distts"]
                 for words in self.split_on_loopback(self.generate(20, 30, 0.9), 2)]
        os.mkfifo(self.folder / "pipe")
        children = [self.start(DISTTS, "node", *nodes[0], "--json"),
                    self.start(DISTTS, "node", *nodes[1], "--trace", "pipe")]
        with open(self.folder / "pipe", "rb") as pipe:
            time.sleep(10)  # Its only actor thread is stuck in a write for all this time.
            self.assertIsNone(children[0].poll())
            pipe.read()
        self.assertEqual(parse(self.finish(children, 0)[0][0])["status"], "optimal")


class Children(Case):
    def setUp(self):
        super().setUp()
        self.parent = self.start(DISTTS, "solve", self.slow_instance(), "--algorithm", "distts",
                                 "--processes", 3, "--trace", "trace", start_new_session=True)
        self.await_messages()
        pid = self.parent.pid
        self.children = [int(status.parent.name) for status in Path("/proc").glob("[0-9]*/status")
                         if self.is_child(status, pid)]
        self.assertEqual(len(self.children), 3)

    def is_child(self, status, pid):
        try:
            return f"\nPPid:\t{pid}\n" in status.read_text()
        except OSError:
            return False

    def end(self, code):
        output = self.finish([self.parent], code)[0][0]
        rig.wait_for("the children to end", lambda: not any(map(is_running, self.children)), 5)
        return output

    def test_ctrl_c_at_the_terminal(self):
        os.killpg(self.parent.pid, signal.SIGINT)
        self.assertIn("stopped", self.end(4))

    def test_an_interrupt_of_the_parent_alone(self):
        self.parent.send_signal(signal.SIGINT)
        self.assertIn("stopped", self.end(4))

    def test_a_killed_parent(self):
        self.parent.kill()
        self.assertEqual(self.end(-signal.SIGKILL), "")

    def test_a_killed_child(self):
        os.kill(self.children[1], signal.SIGKILL)
        self.assertEqual(self.end(1), "")

    def test_a_frozen_child(self):
        os.kill(self.children[1], signal.SIGSTOP)
        self.assertEqual(self.end(1), "")

    def test_the_blame_is_on_the_child_that_ended_first(self):
        *others, last = sorted(self.children)
        for child in others:  # So they cannot name it themselves.
            os.kill(child, signal.SIGSTOP)
        os.kill(last, signal.SIGTERM)
        self.assertIn(f"of 3, to signal {signal.SIGTERM:d}", self.finish([self.parent], 1)[0][1])

    def test_a_suspended_run_goes_on(self):
        os.killpg(self.parent.pid, signal.SIGSTOP)
        time.sleep(9)  # Longer than a node waits for a silent peer.
        os.killpg(self.parent.pid, signal.SIGCONT)
        time.sleep(1.5)
        self.parent.send_signal(signal.SIGINT)
        self.assertIn("stopped", self.end(4))


class ExitCodes(Case):
    def test_they_reach_a_caller_that_ignores_its_children(self):
        self.distts("solve", self.generate(4, 5, 1.5), "--processes", 2, code=3,
                    preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
