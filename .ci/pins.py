"""Check that pins.txt installs from wheels wherever the course promises, or write it anew.

python .ci/pins.py            check
python .ci/pins.py --update   follow pyproject.toml, keeping the versions that still fit
"""

import argparse
import os
import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "pins.txt"
PYTHONS = ["3.11.0", "3.11.9", "3.12.0", "3.13.0", "3.14.0"]
LINUX = {"sys_platform": "linux", "platform_system": "Linux", "os_name": "posix"}
MAC = {"sys_platform": "darwin", "platform_system": "Darwin", "os_name": "posix"}
WINDOWS = {"sys_platform": "win32", "platform_system": "Windows", "os_name": "nt"}
# uv's name for each platform, and what markers see there.
PLATFORMS = {
    "x86_64-manylinux_2_28": dict(LINUX, platform_machine="x86_64"),
    "aarch64-manylinux_2_28": dict(LINUX, platform_machine="aarch64"),
    "x86_64-pc-windows-msvc": dict(WINDOWS, platform_machine="AMD64"),
    "x86_64-apple-darwin": dict(MAC, platform_machine="x86_64"),
    "aarch64-apple-darwin": dict(MAC, platform_machine="arm64"),
}
OLDEST_MACOS = "12.0"  # scipy has no wheels for Apple silicon before it
# Later versions, or what they need, have no wheels for Intel Macs.
HELD_BACK = ["argon2-cffi-bindings<26", "nbconvert<7.18"]
HEADER = "# Exact versions, used by run.py as constraints. Written by .ci/pins.py --update.\n"


def resolve(*options: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"]
    # Left to itself, uv tries to download each Python that it resolves for.
    command += ["--python", sys.executable, "--no-python-downloads"]
    command += ["--only-binary", ":all:", "--no-header", "--no-annotate", *map(str, options)]
    env = dict(os.environ, MACOSX_DEPLOYMENT_TARGET=OLDEST_MACOS)
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, encoding="utf-8")


def versions(text: str, python: str, platform: str) -> set[str]:
    """The lines that apply on one system, without their markers."""
    system = dict(
        PLATFORMS[platform], python_full_version=python, python_version=python.rpartition(".")[0]
    )
    lines = [line for line in text.splitlines() if line and not line.startswith("#")]
    return {
        f"{canonicalize_name(each.name)}{each.specifier}"
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(system)
    }


def check() -> int:
    pins, failures = PINS.read_text(encoding="utf-8"), 0
    for python, platform in product(PYTHONS, PLATFORMS):
        done = resolve("-c", PINS, "--python-version", python, "--python-platform", platform)
        unpinned = versions(done.stdout, python, platform) - versions(pins, python, platform)
        if done.returncode or unpinned:
            failures += 1
            why = done.stderr if done.returncode else "no pin for " + ", ".join(sorted(unpinned))
            print(f"Python {python} on {platform}: {why}")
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
