"""Install the course as a user would, in a clean environment outside the checkout, and use it."""

import os
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LECTURE = Path("mine", "01_regression_with_ar_errors.ipynb")


def run(program: str, *arguments: object, fails: bool = False) -> str:
    print(program, *arguments, flush=True)
    scripts = Path("env", "Scripts" if os.name == "nt" else "bin").resolve()
    done = subprocess.run([scripts / program, *map(str, arguments)], capture_output=True, text=True)
    assert bool(done.returncode) == fails, done.stdout + done.stderr
    return done.stdout + done.stderr


def install(*arguments: object) -> None:
    run("python", "-m", "pip", "install", "-c", ROOT / "pins.txt", *arguments)


def use_as_a_student() -> None:
    loaded = run(
        "python", "-c", "import course_lib as cl; print(cl.load('fish').shape, cl.__file__)"
    )
    assert "(453, 2)" in loaded and "site-packages" in loaded
    assert "copy" in run("tsreg-course", "--help")
    assert run("tsreg-course", "--version").startswith("tsreg-course ")
    run("tsreg-course", "copy", "mine")
    run("tsreg-course", "refresh", LECTURE)
    LECTURE.write_text("my work", encoding="utf-8")
    assert "Kept your" in run("tsreg-course", "copy", "mine")
    assert LECTURE.read_text(encoding="utf-8") == "my work"
    shutil.rmtree("mine")


def use_as_an_instructor() -> None:
    run("tsreg-course", "slides")
    run("tsreg-course", "site")
    assert Path("build/site/_static/widgets/whitening.js").exists()
    run("tsreg-course", "homework", "release", "hw6", "list.csv")
    Path("inbox").mkdir(exist_ok=True)
    shutil.copy("class/source/hw6/hw6.ipynb", "inbox/s1.ipynb")
    run("tsreg-course", "homework", "grade", "hw6", "inbox")
    assert ",80," in Path("class/marks/hw6.csv").read_text(encoding="utf-8")
    for folder in "build", "class":
        shutil.rmtree(folder)


def install_beside_old_widgets(wheel: Path) -> None:
    """ipywidgets 7.7 is what Colab has. It must be left as it is, and must show a widget."""
    run("python", "-m", "pip", "install", "ipywidgets==7.7.1")
    run("python", "-m", "pip", "install", wheel)
    assert "Version: 7.7.1" in run("python", "-m", "pip", "show", "ipywidgets")
    run("tsreg-course", "copy", "mine")
    run("tsreg-course", "refresh", Path("mine", "07_your_own_data.ipynb"))


def main() -> None:
    venv.create("env", with_pip=True)
    Path("list.csv").write_text("id\ns1\n", encoding="utf-8")
    run("python", "-m", "pip", "wheel", "--no-deps", ROOT)
    (wheel,) = Path().glob("*.whl")
    install(wheel)
    use_as_a_student()
    assert Path("env/share/jupyter/labextensions/tsreg-course/package.json").exists()
    assert "[publish]" in run("tsreg-course", "slides", fails=True)
    assert "[publish]" in run("tsreg-course", "site", fails=True)
    assert "[instructor]" in run(
        "tsreg-course", "homework", "release", "hw1", "list.csv", fails=True
    )
    install(f"{wheel}[instructor,publish]")
    use_as_an_instructor()

    run("python", "-m", "pip", "uninstall", "--yes", "tsreg-course")
    install(f"git+{ROOT.as_uri()}")
    use_as_a_student()
    install_beside_old_widgets(wheel)
    print("The wheel and the git install both work.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
        os.chdir(ROOT)
