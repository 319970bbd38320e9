"""The lists of requirements agree with each other, and imports run one way."""

import ast
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LAYERS = [
    {"locations", "progress"},
    {"data"},
    {"filters", "whitening", "gaps", "process", "correlation", "diagnostics", "simulation"},
    {"models"},
    {"published", "__init__"},
    {"plots"},
    {"widgets"},
    {"exercises", "publishing", "homework", "cli", "__main__"},
]
FIRST_ALLOWED_IN = {"matplotlib": "plots", "IPython": "plots", "ipywidgets": "widgets"}


def test_environment_yml_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))[
        "dependencies"
    ]
    expected = {
        *PROJECT["dependencies"],
        f"python{PROJECT['requires-python']}",
        "pip",
        "-e .[test]",
    }
    assert {name.replace("_", "-") for name in conda + pip["pip"]} == expected


def test_every_requirement_has_a_pin_that_satisfies_it():
    lines = (ROOT / "pins.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(
        re.fullmatch(r"([a-z0-9-]+)==([\w.]+)", line).groups() for line in lines if line[0] != "#"
    )
    for text in sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"]):
        requirement = Requirement(text)
        assert pins[requirement.name] in requirement.specifier


def height(name):
    return next(i for i, layer in enumerate(LAYERS) if name in layer)


@pytest.mark.parametrize("part", sorted(set().union(*LAYERS)))
def test_imports_run_downwards(part):
    package = ROOT / "course_lib"
    for path in [*package.glob(f"{part}.py"), *package.glob(f"{part}/**/*.py")]:
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [
            each.name for node in nodes if isinstance(node, ast.Import) for each in node.names
        ]
        for top, second, *_ in (f"{module}.__init__".split(".") for module in modules):
            needed = second if top == "course_lib" else FIRST_ALLOWED_IN.get(top, "locations")
            assert height(needed) <= height(part), f"{path.name} imports {top}.{second}"
