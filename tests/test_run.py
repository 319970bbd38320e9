"""run.py, with pip and venv replaced by stand-ins. .ci/run exercises the real ones."""

import ast
import importlib.util
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def run(tmp_path, monkeypatch):
    for name in ("run.py", "pins.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.installs, module.launches = [], []

    def create(folder, **_):
        module.PYTHON.parent.mkdir()
        module.PYTHON.touch()

    monkeypatch.setattr(module.venv, "create", create)
    monkeypatch.setattr(module.subprocess, "call", lambda pip, **_: module.installs.append(pip[-1]))
    monkeypatch.setattr(module, "launch", lambda *call: module.launches.append(call[:2]))
    return module


def test_it_installs_once_and_passes_arguments_on(run):
    run.main(["--port", "9000"])
    run.main(["test", "-k", "ccf"])
    assert run.installs == [".[test]"]
    assert run.launches == [("jupyterlab", ["--port", "9000"]), ("pytest", ["-k", "ccf"])]


def test_new_pins_or_extras_install_again_and_extras_are_remembered(run):
    run.main(["install", "dev"])
    run.main([])
    (run.ROOT / "pins.txt").write_text("numpy==2.0.0", encoding="utf-8")
    run.main([])
    assert run.installs == [".[dev,test]"] * 2


def test_an_interrupted_install_starts_again(run, monkeypatch, capsys):
    def interrupted(*_, **__):
        (run.VENV / "half-a-package").touch()
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run.subprocess, "call", interrupted)
        run.main([])
    run.main([])
    assert "did not finish" in capsys.readouterr().out
    assert run.installs == [".[test]"] and not (run.VENV / "half-a-package").exists()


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
