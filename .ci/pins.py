"""Check that pins.txt installs from wheels wherever the course promises, or write it anew.

python .ci/pins.py            check
python .ci/pins.py --update   follow pyproject.toml, keeping the versions that still fit
"""

import argparse
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "pins.txt"
PYTHONS = ["3.11.0", "3.11.9", "3.12.0", "3.13.0", "3.14.0"]
# uv's names. Its Macs run macOS 13 or later.
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
]
# Later versions, or what they need, have no wheels for Intel Macs.
HELD_BACK = ["argon2-cffi-bindings<26", "nbconvert<7.18"]
HEADER = "# Exact versions, used by run.py as constraints. Written by .ci/pins.py --update.\n"


def resolve(*options: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"]
    command += ["--only-binary", ":all:", "--no-header", "--no-annotate", *map(str, options)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


def versions(text: str) -> set[str]:
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    return {f"{each.name}{each.specifier}" for each in map(Requirement, lines)}


def check() -> int:
    pinned, failures = versions(PINS.read_text(encoding="utf-8")), 0
    for python, platform in product(PYTHONS, PLATFORMS):
        done = resolve("-c", PINS, "--python-version", python, "--python-platform", platform)
        unpinned = sorted(versions(done.stdout) - pinned)
        if done.returncode or unpinned:
            failures += 1
            print(f"Python {python} on {platform}:", unpinned or done.stderr)
    print(f"The pins fail on {failures} of {len(PYTHONS) * len(PLATFORMS)} systems.")
    return int(failures > 0)


def update() -> int:
    with tempfile.TemporaryDirectory() as name:
        limits, draft = Path(name, "limits.txt"), Path(name, "pins.txt")
        limits.write_text("\n".join(HELD_BACK), encoding="utf-8")
        draft.write_bytes(PINS.read_bytes())
        everywhere = ["--universal", "--fork-strategy", "fewest", "--python-version", PYTHONS[0]]
        done = resolve(*everywhere, "-c", limits, "-o", draft)
    if done.returncode:
        sys.exit(done.stderr)
    PINS.write_text(HEADER + done.stdout, encoding="utf-8", newline="\n")
    return check()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--update", action="store_true")
    sys.exit(update() if parser.parse_args().update else check())
