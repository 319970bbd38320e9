"""What runs inside a submission's kernel, to keep the student's code and the tests apart.

It guards against accidents. It is not a sandbox.
"""

import ast
import asyncio
import builtins
import inspect
import io
import os
import re
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from IPython import get_ipython
from IPython.display import display

from course_tools.grading.records.names import set_by, used_by

SKIPPED = "This statement was skipped: "


class TestNames(dict[str, Any]):
    """What the tests see. What they set or delete reaches the student's functions too."""

    def __setitem__(self, name: str, value: Any) -> None:
        super().__setitem__(name, value)
        get_ipython().user_ns[name] = _set_by_tests[name] = value

    def __delitem__(self, name: str) -> None:
        super().__delitem__(name)
        get_ipython().user_ns.pop(name, None)


_for_tests = TestNames()
_set_by_tests: dict[str, Any] = {}
# The modules and constants of the given cells, which the tests see whatever the student does.
_fixed: dict[str, Any] = {}
_private_files: dict[str, str] = {}
_named_by_master: set[str] = set()
# For each test that need not be tried again unless they change, the values of its names.
_settled: dict[str, dict[str, Any]] = {}


def _report(**facts: object) -> None:
    """These travel in the cell's reply, which a flood of output cannot crowd out."""
    get_ipython().payload_manager.write_payload({"source": __name__, **facts}, single=False)


def set_up(data: str, private_copy: str, gigabytes: int, masters_names: list[str]) -> None:
    shell = get_ipython()
    with suppress(ImportError, ValueError, OSError):  # Windows has no such limit; macOS may refuse
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (gigabytes << 30,) * 2)
    _private_files[Path(data).name] = private_copy
    _named_by_master.update(masters_names)
    _find_data_anywhere(Path(data))
    for magic in "pip", "conda", "mamba", "micromamba", "uv", "matplotlib":
        shell.register_magic_function(lambda _: None, "line", magic)
    # Students ask for a restart after installing something. Nothing was installed, so carry on.
    shell.ask_exit = shell.kernel.do_shutdown = lambda *_, **__: None
    # %%capture runs its body as a cell, and keeps quiet about any error.
    shell.events.register("post_run_cell", _report_if_failed)
    _report(pid=os.getpid())


def _find_data_anywhere(data: Path) -> None:
    """A path to the data file on the student's own computer leads to their data here."""
    real_open = io.open

    def here(file: Any) -> Any:
        if isinstance(file, str | os.PathLike) and not os.access(file, os.F_OK):
            name = re.split(r"[\\/]", os.fsdecode(file))[-1]
            if name.startswith(data.stem) and name.endswith(data.suffix):
                return data
        return file

    def redirected(file: Any, mode: str = "r", *more: Any, **options: Any) -> Any:
        return real_open(here(file) if "r" in mode else file, mode, *more, **options)

    def read_here(read: Callable[..., Any], fname: Any, *more: Any, **options: Any) -> Any:
        return read(here(fname), *more, **options)

    builtins.open = io.open = redirected
    for name in "loadtxt", "genfromtxt":  # these look for the file before they open it
        setattr(np, name, partial(read_here, getattr(np, name)))


def _statements(source: str) -> list[ast.stmt]:
    return ast.parse(get_ipython().transform_cell(source)).body


def _run(statement: ast.stmt, names: dict[str, Any]) -> Any:
    """Returns its value, if it is an expression."""
    compiler = get_ipython().compile  # it remembers imports from __future__
    with compiler.extra_flags(ast.PyCF_ALLOW_TOP_LEVEL_AWAIT):
        if isinstance(statement, ast.Expr):
            code = compiler(ast.Expression(statement.value), "<cell>", "eval")
        else:
            code = compiler(ast.Module([statement], []), "<cell>", "exec")
    value = eval(code, names)
    if code.co_flags & inspect.CO_COROUTINE:
        with ThreadPoolExecutor() as pool:  # this thread's event loop is the kernel's
            return pool.submit(asyncio.run, value).result()
    return value


def _report_error(error: BaseException) -> None:
    cause, package = error, ""
    while cause.__cause__:  # pandas puts a missing package into its own words
        cause = cause.__cause__
    if isinstance(cause, ModuleNotFoundError) and cause.name:
        top = cause.name.partition(".")[0]
        if top.isidentifier() and top not in sys.modules and find_spec(top) is None:
            package = top[:50]
    _report(error=type(error).__name__[:50], package=package)


def _report_if_failed(result: Any) -> None:
    if result and result.error_in_exec:
        _report_error(result.error_in_exec)


def _skip(error: BaseException) -> None:
    _report_error(error)
    print(f"{SKIPPED}{type(error).__name__}: {error!s:.300}", file=sys.stderr)


def run_students(source: str, given: str = "") -> None:
    """A statement that fails, such as importing a package that is not here, costs only itself.

    If this is their version of a `given` cell, that makes up for it.
    """
    try:
        statements = _statements(source)
    except (SyntaxError, ValueError) as error:
        return _skip(error)
    for statement in statements:
        try:
            value = _run(statement, get_ipython().user_ns)
            if statement is statements[-1] and value is not None and value is not Ellipsis:
                get_ipython().user_ns["_"] = value
                display(value)
        except BaseException as error:
            _skip(error)
            supply(given)


def _fix(source: str) -> None:
    for statement in _statements(source):
        found: dict[str, Any] = {}
        for name in set_by(statement):
            _fixed.pop(name, None)
        with suppress(Exception):
            if isinstance(statement, ast.Import | ast.ImportFrom):
                _run(statement, found)
                _fixed.update({k: v for k, v in found.items() if isinstance(v, ModuleType)})
            elif isinstance(statement, ast.Assign) and isinstance(statement.value, ast.Constant):
                _run(statement, found)
                _fixed.update({k: v for k, v in found.items() if k.isupper()})


def run_given(source: str) -> None:
    run_students(source)
    _fix(source)


def supply(source: str) -> None:
    """Of a given cell that was changed or deleted, run what sets a name that is not yet set."""
    names = get_ipython().user_ns
    for statement in _statements(source):
        if set_by(statement) - names.keys():
            with suppress(Exception):
                _run(statement, names)
    _fix(source)


def _in_words(error: BaseException, statement: ast.stmt) -> str:
    if isinstance(error, AssertionError):
        return str(error) or f"This check failed: {ast.unparse(statement)}"
    if isinstance(error, NameError) and error.name:
        return f"The name {error.name} is needed here, but no cell gave it a value."
    return f"Trying your answer raised {type(error).__name__}: {error}"


def _values_for(source: str) -> dict[str, Any]:
    return {name: get_ipython().user_ns.get(name) for name in used_by(source) - _fixed.keys()}


def pass_over(source: str, test: str) -> None:
    """In place of a test that hung or crashed here before."""
    _settled[test] = _values_for(source)


def run_test(source: str, test: str, points: float) -> None:
    """As in nbgrader, a test earns its points by ending without error, or ends in its score."""
    theirs, values = get_ipython().user_ns, _values_for(source)
    if test in _settled and all(values.get(k) is v for k, v in _settled[test].items()):
        return
    own = {k: v for k, v in theirs.items() if k not in _set_by_tests or _set_by_tests[k] is not v}
    _for_tests.clear()
    _for_tests.update(
        {k: v for k, v in theirs.items() if k in _named_by_master or not hasattr(builtins, k)}
    )
    for name, value in _fixed.items():
        _for_tests.update({name: _private_files.get(value, value)})
    _settled.pop(test, None)
    score, value = points, None
    for statement in _statements(source):
        try:
            value = _run(statement, _for_tests)
        except BaseException as error:
            _report_error(error)
            _report(score=0, failure=_in_words(error, statement)[:1000])
            break
    else:
        is_shown = not re.search(r";\s*+(#.*+\s*+)*+$", source)  # a semicolon hides a value
        if is_shown and isinstance(value, Real) and not isinstance(value, bool):
            score = float(value)
        _report(score=str(score))  # as text, since it may be NaN
        if score == points:
            _settled[test] = values
    theirs.update(own)
