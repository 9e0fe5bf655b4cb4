import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).parents[2]


class Pip(unittest.TestCase):
    def test_the_readme_runs_in_a_fresh_environment_on_a_wheel_from_a_git_url(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

        def run(*words, cwd=folder):
            done = subprocess.run(words, cwd=cwd, env={"PATH": "/usr/bin:/bin", "HOME": folder},
                                  capture_output=True, text=True, timeout=380)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
            return done.stdout

        origin = folder / "origin"
        shutil.copytree(SOURCE, origin, ignore=shutil.ignore_patterns("build", "build-*", ".*"))
        for words in ("init -b main", "add .", "commit -m copy"):
            run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid",
                *words.split(), cwd=origin)
        run(sys.executable, "-m", "venv", "--system-site-packages", "venv")
        run("venv/bin/pip", "wheel", "--no-index", "--no-deps", f"git+{origin.as_uri()}")
        shutil.rmtree(origin)
        run("venv/bin/pip", "install", "--no-index", *folder.glob("*.whl"))
        example = re.findall(r"```python\n(.*?)```", (SOURCE / "README.md").read_text(), re.S)[0]
        self.assertEqual(run("venv/bin/python", "-c", example).strip(),
                         example.split("# ")[-1].strip())
        package = next(folder.glob("venv/lib/*/site-packages/distts"))
        self.assertTrue((package / "py.typed").exists())
        self.assertNotRegex(run("ldd", package / "_core.abi3.so"), "caf|mpi")
