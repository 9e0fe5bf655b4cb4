"""Checks that each source and header compiles by itself, which a build in batches cannot show.

Usage: compile_alone.py BUILD, where BUILD is configured with CMAKE_UNITY_BUILD off.
"""

import concurrent.futures
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path


def commands(build: Path) -> list[list[str]]:
    """A header is compiled with the flags of a source in its folder."""
    flags: dict[Path, list[str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"])] = [*words[:words.index("-o")], "-fsyntax-only", "-w"]
    for source, words in list(flags.items()):
        for header in source.parent.glob("*.hpp"):
            if header.with_suffix(".cpp") not in flags:  # Which includes its own header first.
                flags.setdefault(header, [*words, "-x", "c++"])
    return [[*words, str(file)] for file, words in flags.items()]


def main() -> None:
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        sys.exit(any(list(pool.map(subprocess.call, commands(Path(sys.argv[1]))))))


if __name__ == "__main__":
    main()
