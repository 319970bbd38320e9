"""Set up the course in .venv, then open it or test it. Needs only Python itself.

python run.py [JupyterLab arguments]     open your working copy, my-course/
python run.py edit [the same]            open the course's source files, as an author
python run.py test [pytest arguments]    run the tests and check the lectures' outputs
python run.py install [EXTRA ...]        only set up, with any extras from pyproject.toml
python run.py COMMAND [arguments]        run a tsreg-course command, such as refresh
"""

# Keep to syntax that Python 3.6 can read, so that an old Python gets as far as the message.
import ast
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FINISHED, UNFINISHED = VENV / "course-installed.json", VENV / "course-installing"
PIP_LOG = VENV / "course-pip.log"
LOCK = ROOT / ".install-lock"  # outside .venv, which its holder may delete
WORKING_COPY = "my-course"
PINNED = ["-c", "pins.txt"]
WHEELS_ONLY = ["--only-binary", ":all:"]
LAB = "course_tools.lab"
# One worker a core. A file's tests stay together, since a notebook's cells share a kernel.
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
# Left in their order, the quickest files come last, and no worker idles at the end.
IN_PARALLEL += ["--no-loadscope-reorder"]
OPEN_CONTENTS = "--LabApp.default_url=/lab/tree/notebooks/contents.ipynb"
COMMAND_EXTRAS: "dict[str, list[str]]" = {
    "copy": [],
    "refresh": [],
    "slides": ["publish"],
    "handouts": ["publish"],
    "site": ["publish"],
    "homework": ["instructor"],
}
UNPINNED = (
    "The course is installed without its pinned versions, within the bounds in pyproject.toml. "
    "Stored outputs may differ slightly. 'python run.py install' tries the pins again."
)
NO_PIP = (
    "Python could not create .venv with pip in it. On Debian or Ubuntu, run "
    "'sudo apt install python3-venv', then try again."
)
UNREACHABLE = (
    "The installation failed because the package index could not be reached. Check the network, "
    "and any mirror, proxy or certificate in pip's settings, then run the same command again."
)
NO_WHEELS = (
    "The installation failed: the package index has no ready-built libraries for this Python on "
    "this system. Try Python 3.13 or 3.14 (64-bit); docs/studying.md lists the systems."
)
NO_TESTS = (
    "This download leaves out the test suite, so only the lectures' outputs and the library's "
    "examples are checked."
)
FAILED = "The installation failed; pip says why above. Run the same command to try again."


def say(message: str) -> None:
    print(message, flush=True)


def fingerprint() -> str:
    """Changes when the requirements do, or when the folder is moved."""
    # Even an editable install copies the JupyterLab extension.
    extension = sorted(ROOT.glob("course_tools/labextension/**/*.js*"))
    parts = [path.read_bytes() for path in [ROOT / "pins.txt", ROOT / "pyproject.toml", *extension]]
    return hashlib.sha256(b"".join(parts) + os.fsencode(ROOT)).hexdigest()


def last_install() -> dict:
    try:
        return json.loads(FINISHED.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def known_extras() -> "list[str]":
    import tomllib  # an old Python lacks it

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return sorted(project["optional-dependencies"])


def succeeds(*command: object, **options: Any) -> bool:
    # An installer inherits the lock, so that it still holds it if this process is killed.
    words = [str(part) for part in command]
    return subprocess.call(words, cwd=ROOT, close_fds=os.name == "nt", **options) == 0


def try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            os.set_inheritable(descriptor, True)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives have no locks, which is no reason to stop
    return True


@contextmanager
def one_at_a_time() -> "Iterator[None]":
    """The system frees the lock when its holder ends, so a file that is left means nothing."""
    try:
        file = LOCK.open("ab")
    except OSError:  # in a read-only folder, there is no installing to wait for
        yield
        return
    with file:
        if not try_lock(file.fileno()):
            say("Waiting for another run.py to finish installing ...")
            while not try_lock(file.fileno()):
                time.sleep(0.2)
        yield


def create_environment() -> None:
    say("Creating a private Python environment in .venv ...")
    shutil.rmtree(VENV, ignore_errors=True)
    VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    venv.create(VENV, symlinks=os.name != "nt")


def provide_pip() -> bool:
    """pip is needed even where uv installs: it fetches uv, and %pip in a notebook calls it."""
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return (
        succeeds(PYTHON, "-c", "import pip", **silent)
        or succeeds(PYTHON, "-m", "ensurepip", "--default-pip", **silent)
        # Debian ships ensurepip apart from Python, but its own pip may be there.
        or succeeds(sys.executable, "-m", "pip", "--python", PYTHON, "install", "--quiet", "pip")
    )


def diagnose(log: str) -> str:
    """Why pip failed. It reports an index that it cannot reach as one that lacks the package."""
    if re.search(r"Could not fetch URL \S+ (?!404)", log):
        return UNREACHABLE
    unresolved = re.search("No matching distribution|ResolutionImpossible", log)
    # The subprocess fetches the build tool, which has no pin to blame.
    return NO_WHEELS if unresolved and "subprocess-exited-with-error" not in log else FAILED


def pip_install(*arguments: str) -> str:
    """Return what went wrong, or an empty string."""
    PIP_LOG.write_bytes(b"")
    options = ["--disable-pip-version-check", "--log", PIP_LOG, *WHEELS_ONLY]
    done = succeeds(PYTHON, "-m", "pip", "install", *options, *arguments)
    problem = "" if done else diagnose(PIP_LOG.read_text(encoding="utf-8", errors="replace"))
    PIP_LOG.unlink()
    return problem


def pip_settings() -> "dict[str, str]":
    """What 'pip install' takes from its configuration files and PIP_* variables."""
    listing = subprocess.run(
        [str(PYTHON), "-m", "pip", "config", "list"],
        env=dict(os.environ, PIP_QUIET="0", PYTHONIOENCODING="utf-8"),
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ).stdout
    return {
        name: ast.literal_eval(value)
        for section in ("global", "install", ":env:")  # the last one wins
        for name, value in re.findall("^" + section + r"\.([\w-]+)=(.*)$", listing, re.MULTILINE)
    }


def reason_to_avoid_uv(settings: "dict[str, str]") -> str:
    """uv does not read pip's settings, so it would go around a mirror or proxy named there."""
    if os.environ.get("COURSE_INSTALLER") == "pip":
        return "COURSE_INSTALLER is pip"
    routes = ("index-url", "pypi-url", "no-index", "proxy", "client-cert", "trusted-host")
    for name, value in settings.items():
        remote = name in ("extra-index-url", "find-links") and re.search("https?://", value)
        if remote or (name in routes and value):
            return "pip's settings have " + name
    return ""


def uv_install(settings: "dict[str, str]", *arguments: str) -> bool:
    env = dict(os.environ)
    env.setdefault("UV_SYSTEM_CERTS", "true")  # a campus's own authority is kept there
    if settings.get("cert"):
        env["SSL_CERT_FILE"] = str(Path(settings["cert"]).expanduser())
    # Python compiles each module when it is first used, unless it has been told not to.
    compiling = ["--compile-bytecode"] if sys.dont_write_bytecode else []
    options = ["--python", PYTHON, *compiling, *WHEELS_ONLY]
    return succeeds(PYTHON, "-m", "uv", "pip", "install", *options, *arguments, env=env)


def install_libraries(project: str) -> bool:
    """Install the pins, or else within the bounds. Return whether it was the pins."""
    if not provide_pip():
        sys.exit(NO_PIP)
    settings = pip_settings()
    no_uv = reason_to_avoid_uv(settings)
    if not no_uv:
        problem = pip_install("--quiet", *PINNED, "uv")
        if problem == UNREACHABLE:
            sys.exit(problem)
        no_uv = "uv could not be installed" if problem else ""

    def attempt(*arguments: str) -> str:
        if not no_uv and uv_install(settings, *arguments):
            return ""
        say("Using pip, which takes a few minutes, because " + (no_uv or "uv failed") + " ...")
        return pip_install(*arguments)

    problem = attempt(*PINNED, "-e", project)
    pinned = not problem
    if problem == NO_WHEELS:
        say("The pinned versions have no wheels here. Trying any that the course allows ...")
        problem = attempt("-e", project)
    if problem:
        sys.exit(problem)
    return pinned


def install(extras: "list[str]", retry_pins: bool) -> None:
    last, known = last_install(), known_extras()
    for extra in extras:
        if extra not in known:
            sys.exit("There is no extra '" + extra + "'. Choose from: " + ", ".join(known) + ".")
    wanted = sorted({"test", *extras, *last.get("extras", [])}.intersection(known))
    record = {"fingerprint": fingerprint(), "extras": wanted, "pinned": True}
    usable = PYTHON.exists() and not UNFINISHED.exists()
    if usable and last == record:
        return
    if usable and last == dict(record, pinned=False) and not retry_pins:
        say(UNPINNED)
        return
    if UNFINISHED.exists():
        say("The last installation did not finish, so it starts again.")
    if not usable:
        create_environment()
    UNFINISHED.touch()
    say("Installing the pinned libraries. This happens once ...")
    try:
        record["pinned"] = install_libraries(".[{}]".format(",".join(wanted)))
    except SystemExit:
        if usable:
            UNFINISHED.unlink()  # asking for an extra while offline must not cost what works
        raise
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


def within_notebooks(argument: str) -> str:
    """JupyterLab starts among the notebooks, so a path to one loses its first folder."""
    return re.sub(r"^(\.[/\\])?(my-course|notebooks)[/\\](?=.)", "", argument)


def edit(arguments: "list[str]") -> int:
    say("Opening the course's source files in JupyterLab. To stop it, press Ctrl+C here.")
    if any(argument.endswith(".ipynb") for argument in arguments):
        return launch(LAB, [within_notebooks(each) for each in arguments], ROOT / "notebooks")
    if any("default_url" in argument for argument in arguments):
        return launch(LAB, arguments, ROOT)
    return launch(LAB, [OPEN_CONTENTS, *arguments], ROOT)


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
    with one_at_a_time():
        if command == "install":
            install([extra for names in rest for extra in names.split(",")], retry_pins=True)
            return 0
        install(COMMAND_EXTRAS.get(command, []), retry_pins=False)
    if command == "test":
        if not any(ROOT.glob("tests/test_*.py")):
            say(NO_TESTS)
        return launch("pytest", [*IN_PARALLEL, *rest], ROOT)
    if command == "edit":
        return edit(rest)
    if command in COMMAND_EXTRAS:
        return launch("course_tools", arguments, Path.cwd())
    options = [within_notebooks(argument) for argument in arguments]
    return launch("course_tools", ["start", WORKING_COPY, *options], ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command to try again.")
