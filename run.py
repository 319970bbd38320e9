"""Set up the course in .venv, then open it or test it. Needs only Python itself.

python run.py [JupyterLab arguments]     open the course
python run.py test [pytest arguments]    run the tests and check the lectures' outputs
python run.py install [EXTRA ...]        only set up, with any extras from pyproject.toml
python run.py COMMAND [arguments]        run a tsreg-course command, such as refresh
"""

# Keep to syntax that Python 3.6 can read, so that an old Python gets as far as the message.
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FINISHED, UNFINISHED = VENV / "course-installed.json", VENV / "course-installing"
COMMAND_EXTRAS: "dict[str, list[str]]" = {
    "copy": [],
    "refresh": [],
    "slides": ["publish"],
    "site": ["publish"],
    "homework": ["instructor"],
}
UNPINNED = (
    "The course is installed without its pinned versions, within the bounds in pyproject.toml. "
    "Stored outputs may differ slightly. 'python run.py install' tries the pins again."
)


def say(message: str) -> None:
    print(message, flush=True)


def fingerprint() -> str:
    """Changes when the requirements do, or when the folder is moved."""
    parts = [(ROOT / name).read_bytes() for name in ("pins.txt", "pyproject.toml")]
    return hashlib.sha256(b"".join(parts) + os.fsencode(ROOT)).hexdigest()


def last_install() -> dict:
    try:
        return json.loads(FINISHED.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def create_environment() -> None:
    say("Creating a private Python environment in .venv ...")
    shutil.rmtree(VENV, ignore_errors=True)
    VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    try:
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install python3-venv first.")


def succeeds(*arguments: str) -> bool:
    return subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT) == 0


def pip_install(*arguments: str) -> bool:
    return succeeds("pip", "install", "--disable-pip-version-check", *arguments)


def uv_is_suitable() -> bool:
    """uv does not read pip's settings, so it would go around a mirror or proxy named there."""
    if os.environ.get("COURSE_INSTALLER") == "pip":
        return False
    command = [str(PYTHON), "-m", "pip", "config", "list"]
    settings = subprocess.run(command, capture_output=True).stdout
    return not re.search(rb"\.(index-url|no-index|proxy)=", settings)


def install_pins(project: str) -> bool:
    exactly = ["-c", "pins.txt", "--only-binary", ":all:"]
    if uv_is_suitable() and pip_install("--quiet", *exactly, "uv"):
        # Python compiles each module when it is first used, unless it has been told not to.
        compiling = ["--compile-bytecode"] if sys.dont_write_bytecode else []
        if succeeds("uv", "pip", "install", "-p", str(PYTHON), *compiling, *exactly, "-e", project):
            return True
        say("uv could not install them, so pip will try.")
    say("Installing with pip, which takes a few minutes ...")
    return pip_install(*exactly, "-e", project)


def install(extras: "list[str]", retry_pins: bool) -> None:
    last = last_install()
    wanted = sorted({"test", *extras, *last.get("extras", [])})
    record = {"fingerprint": fingerprint(), "extras": wanted, "pinned": True}
    if UNFINISHED.exists():
        say("The last installation did not finish, so it starts again.")
    elif last == record and PYTHON.exists():
        return
    elif last == dict(record, pinned=False) and PYTHON.exists() and not retry_pins:
        say(UNPINNED)
        return
    if UNFINISHED.exists() or not PYTHON.exists():
        create_environment()
    UNFINISHED.touch()
    say("Installing the pinned libraries. This happens once ...")
    project = ".[{}]".format(",".join(wanted))
    if not install_pins(project):
        say(
            "The pinned versions could not be installed here. Trying any that the course allows ..."
        )
        if not pip_install("--prefer-binary", "-e", project):
            sys.exit("The installation failed; pip says why above. Run the same command to retry.")
        record["pinned"] = False
    FINISHED.write_text(json.dumps(record), encoding="utf-8")
    UNFINISHED.unlink()
    say("The course is installed." if record["pinned"] else UNPINNED)


def launch(module: str, arguments: "list[str]", folder: Path) -> int:
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    command = [str(PYTHON), "-m", module, *arguments]
    child = subprocess.Popen(command, cwd=folder, env=dict(os.environ, PATH=path))
    # Ctrl+C reaches the child too, and JupyterLab wants to ask before it stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(
            "This course needs Python {}.{} or later, and this is Python {}.{}. Install a newer "
            "one from python.org, then try again.".format(*OLDEST_PYTHON, *sys.version_info[:2])
        )
    command, rest = "".join(arguments[:1]), arguments[1:]
    if command in ("-h", "--help"):
        say(__doc__)
        return 0
    install(rest if command == "install" else COMMAND_EXTRAS.get(command, []), command == "install")
    if command == "install":
        return 0
    if command == "test":
        return launch("pytest", rest, ROOT)
    if command in COMMAND_EXTRAS:
        return launch("course_lib", arguments, Path.cwd())
    say("Opening JupyterLab. To stop it, press Ctrl+C here.")
    return launch("jupyterlab", arguments, ROOT / "notebooks")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command to try again.")
