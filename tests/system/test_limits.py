import os
import resource

from common import CITIES, Case


def capped(limit, amount):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (amount, amount))}


MEMORY_CAP = capped(resource.RLIMIT_AS, 400 << 20)


class Limits(Case):
    def test_a_header_allocates_nothing(self):
        (self.folder / "p.min").write_text("p min 1000000000000 1\n")
        self.assertIn("p.min:1: the number of nodes",
                      self.distts("solve", "p.min", code=2, **MEMORY_CAP).stderr)
        (self.folder / "p.min").write_text(
            "p min 50000000 1\nn 1 2\nn 50000000 -2\na 1 50000000 0 2 3\n")
        self.assertIn("Cost       6", self.distts("solve", "p.min", **MEMORY_CAP).stdout)

    def test_an_endless_line_and_a_huge_file_are_refused(self):
        self.assertIn("64 MiB", self.distts("solve", "/dev/zero", code=2, **MEMORY_CAP).stderr)
        with open(self.folder / "huge.csv", "wb") as file:
            file.truncate(3 << 30)
        self.assertIn("2 GiB", self.distts("solve", "huge.csv", code=2, **MEMORY_CAP).stderr)

    def test_a_failed_write_is_an_error_and_leaves_the_old_file(self):
        (self.folder / "routes.csv").write_text("old")
        done = self.distts("solve", CITIES, "--output", "routes.csv", code=1,
                           **capped(resource.RLIMIT_FSIZE, 100))
        self.assertIn("cannot write routes.csv", done.stderr)
        self.assertEqual([(f.name, f.read_text()) for f in self.folder.iterdir()],
                         [("routes.csv", "old")])
        with open("/dev/full", "w") as full:
            self.assertIn("No space", self.distts("solve", CITIES, stdout=full, code=1).stderr)

    def test_a_closed_pipe_ends_quietly(self):
        reader, writer = os.pipe()
        os.close(reader)
        done = self.distts("solve", self.generate(5, 5, 0.3), "--json", stdout=writer)
        self.assertEqual(done.stderr, "")
