"""Usage: tidy.py BUILD_FOLDER [PART_OF_A_UNIT'S_PATH]

Runs clang-tidy on a build's translation units. In a unity build, that parses the headers once for many files.
A unit is skipped if it has passed before with the same preprocessed text, flags and configuration.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "xrqc-tidy"
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy",
        "--extra-arg=-Wno-unknown-warning-option"]
# Clang refuses this header of ANTLR's as C++20, and nothing uses it.
for argument in ("-remap-file", "/usr/include/antlr4-runtime/misc/InterpreterDataReader.h;/dev/null"):
    TIDY += ["--extra-arg=-Xclang", f"--extra-arg={argument}"]


@dataclass(frozen=True)
class Unit:
    build: Path
    file: Path
    folder: str
    command: list[str]

    def is_generated(self) -> bool:
        """Whether it holds no source of ours. A unity file is generated, but includes ours."""
        if not self.file.exists():
            return True
        included = re.findall(r'^#include "(/.*\.cpp)"', self.file.read_text(), re.MULTILINE)
        return all(Path(source).is_relative_to(self.build) for source in [self.file, *included])

    def fingerprint(self, configuration: bytes) -> str:
        output = self.command.index("-o")
        flags = self.command[:output] + self.command[output + 2:]
        # Comments and macro definitions stay in, since checks read both.
        text = subprocess.check_output([*flags, "-E", "-C", "-dD"], cwd=self.folder)
        everything = configuration + shlex.join(flags).encode() + text
        return hashlib.sha256(everything.replace(bytes(ROOT), b"")).hexdigest()

    def passes(self, configuration: bytes) -> bool:
        stamp = PASSED / self.fingerprint(configuration)
        if stamp.exists():
            return True
        done = subprocess.run([*TIDY, "-p", self.build, self.file], capture_output=True, text=True)
        if done.returncode:
            print(done.stdout + done.stderr, flush=True)
            return False
        print(f"tidy: {self.file.relative_to(ROOT)}", flush=True)
        stamp.touch()
        return True


def main(folder: str, wanted: str = "") -> int:
    build = Path(folder).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    units = [Unit(build, Path(e["file"]), e["directory"], shlex.split(e["command"])) for e in entries]
    units = [unit for unit in units if wanted in str(unit.file) and not unit.is_generated()]
    version = subprocess.check_output(["clang-tidy", "--version"]).split(b"Host CPU")[0]
    configuration = version + shlex.join(TIDY).encode() + (ROOT / ".clang-tidy").read_bytes()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(Unit.passes, units, [configuration] * len(units)))
    print(f"tidy: {sum(results)} of {len(results)} units are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
