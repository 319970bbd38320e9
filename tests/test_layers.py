"""Imports run one way."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"locations", "progress"},
    {"data"},
    {"series"},
    {"results"},
    {"likelihood"},
    {"estimators"},
    {"checking", "__init__"},
    {"guide"},
    {"plots"},
    {"widgets"},
    {"exercises", "publishing", "homework", "cli", "__main__"},
]
FIRST_ALLOWED_IN = {"matplotlib": "plots", "IPython": "plots", "ipywidgets": "widgets"}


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
