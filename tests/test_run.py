"""run.py, with uv, pip and venv replaced by stand-ins. .ci/run exercises the real ones."""

import ast
import importlib.util
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name in ("run.py", "pins.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.launches, module.failing, module.settings = [], [], set(), b""

    def call(command, **_):
        route = f"{command[2]}, {'pinned' if 'pins.txt' in command else 'bounds'}"
        if command[-1] == "uv":
            return "no uv" in module.failing
        module.installs.append((route, command[-1]))
        return route in module.failing

    def create(folder, **_):
        module.PYTHON.parent.mkdir()
        module.PYTHON.touch()

    monkeypatch.setattr(module.venv, "create", create)
    monkeypatch.setattr(module.subprocess, "call", call)
    monkeypatch.setattr(
        module.subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=module.settings)
    )
    monkeypatch.delenv("COURSE_INSTALLER", raising=False)
    monkeypatch.setattr(module, "launch", lambda *call: module.launches.append(call[:2]))
    return module


def test_it_installs_once_and_passes_arguments_on(run):
    run.main(["--port", "9000"])
    run.main(["test", "-k", "ccf"])
    assert run.installs == [("uv, pinned", ".[test]")]
    assert run.launches == [("jupyterlab", ["--port", "9000"]), ("pytest", ["-k", "ccf"])]


def test_new_pins_or_extras_install_again_and_extras_are_remembered(run):
    run.main(["install", "dev"])
    run.main([])
    (run.ROOT / "pins.txt").write_text("numpy==2.0.0", encoding="utf-8")
    run.main([])
    assert run.installs == [("uv, pinned", ".[dev,test]")] * 2


def test_an_interrupted_install_starts_again(run, monkeypatch, capsys):
    def interrupted(*_, **__):
        (run.VENV / "half-a-package").touch()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run.subprocess, "call", interrupted)
        run.main([])
    run.main([])
    assert "did not finish" in capsys.readouterr().out
    assert (
        run.installs == [("uv, pinned", ".[test]")] and not (run.VENV / "half-a-package").exists()
    )


def test_a_failed_install_launches_nothing(run, monkeypatch):
    monkeypatch.setattr(run.subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match="installation failed"):
        run.main([])
    assert not run.launches


def test_an_old_python_can_read_the_file_and_is_told_so(run, monkeypatch):
    ast.parse((ROOT / "run.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    monkeypatch.setattr(sys, "version_info", (3, 9, 1))
    with pytest.raises(SystemExit, match=r"needs Python 3.11 or later, and this is Python 3.9"):
        run.main([])


@pytest.mark.parametrize(
    ("failing", "settings", "routes"),
    [
        ({"no uv"}, b"", ["pip, pinned"]),
        ({"uv, pinned"}, b"", ["uv, pinned", "pip, pinned"]),
        (set(), b"global.index-url='https://mirror.example/simple'", ["pip, pinned"]),
        (set(), b":env:.proxy='proxy.example'", ["pip, pinned"]),
        (set(), b"global.extra-index-url='https://more.example/simple'", ["uv, pinned"]),
    ],
)
def test_pip_takes_over_where_uv_will_not_do(run, failing, settings, routes):
    run.failing, run.settings = failing, settings
    run.main([])
    assert [route for route, _ in run.installs] == routes and run.launches


def test_without_wheels_it_falls_back_says_so_each_time_and_can_try_again(run, capsys):
    run.failing = {"uv, pinned", "pip, pinned"}
    for _ in range(2):
        run.main([])
        assert "without its pinned versions" in capsys.readouterr().out
    assert [route for route, _ in run.installs] == ["uv, pinned", "pip, pinned", "pip, bounds"]
    run.failing = set()
    run.main(["install"])
    run.main([])
    assert len(run.installs) == 4 and "without" not in capsys.readouterr().out
