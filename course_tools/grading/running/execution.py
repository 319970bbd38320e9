"""Run a student's notebook so that one bad cell costs only the marks that depend on it."""

import logging
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.preprocessors import Execute

from course_tools.grading.intake.placing import name_of
from course_tools.grading.records.names import set_by, statements_of
from course_tools.grading.running import in_kernel
from course_tools.grading.running.assembling import Assembly
from course_tools.grading.running.meter import Meter
from course_tools.grading.running.outcome import Ending, settle
from course_tools.grading.running.planning import TEST, THEIRS, Step
from course_tools.grading.running.workspace import workspace
from course_tools.kernel import kernel_manager

MOST_RESTARTS = 5
MOST_TEXT, MOST_OUTPUT = 20_000, 2_000_000  # characters, for each cell
SAFE_OUTPUTS = ("text/plain", "image/png")
# Importing SciPy and pandas otherwise spends a sixth of its time looking for garbage.
FEWER_COLLECTIONS = "--IPKernelApp.code_to_run=__import__('gc').set_threshold(100_000)"
SILENT = logging.Logger("grading", logging.CRITICAL)


class Attempt(Execute):
    """One pass through the steps, after a first cell that sets up. Output and time are limited."""

    def __init__(self, calls: list[NotebookNode], seconds: int):
        super().__init__(
            timeout=None,
            raise_on_iopub_timeout=False,
            shutdown_kernel="immediate",
            record_timing=False,
            store_widget_state=False,
            extra_arguments=["--HistoryManager.enabled=False", FEWER_COLLECTIONS],
            log=SILENT,
        )
        self.nb, self.km = new_notebook(cells=calls), kernel_manager()
        self.seconds, self.current = seconds, -1
        self.meter: Meter | None = None
        self.facts: dict[int, list[dict[str, Any]]] = {}
        self.written = dict.fromkeys(range(len(calls)), 0)

    def on_cell_executed(self, cell_index: int, execute_reply: dict[str, Any], **_: Any) -> None:
        reply = execute_reply["content"]
        facts = [each for each in reply.get("payload", []) if each["source"] == in_kernel.__name__]
        if reply["status"] != "ok":
            why = f"{reply.get('ename')}: {reply.get('evalue')}"[:1000]
            facts.append({"error": str(reply.get("ename"))[:50], "score": 0, "failure": why})
        self.facts[cell_index] = facts

    async def async_execute_cell(
        self, cell: NotebookNode, cell_index: int, *more: Any, **options: Any
    ) -> NotebookNode:
        self.current = cell_index
        if cell_index == 0:
            return await super().async_execute_cell(cell, cell_index, *more, **options)
        if self.meter is None:
            if "pid" not in (first := self.facts[0][0]):
                raise ValueError(f"the kernel could not be set up: {first['failure']}")
            self.meter = Meter(first["pid"], self.seconds)
        with self.meter.running():
            cell = await super().async_execute_cell(cell, cell_index, *more, **options)
        if self.meter.has_run_out:  # just as it finished
            raise DeadKernelError("stopped")
        return cell

    def output(
        self, outs: list[NotebookNode], msg: dict[str, Any], display_id: str | None, cell_index: int
    ) -> Any:
        content = msg["content"]
        if "data" in content:  # HTML and scripts would run in the marker's browser
            content["data"] = {
                kind: content["data"][kind] for kind in SAFE_OUTPUTS if kind in content["data"]
            }
        # Text is weighted so that one allowance covers MOST_TEXT of it, or MOST_OUTPUT of pictures.
        picture = len(content.get("data", {}).get("image/png", ""))
        size = picture + (len(str(content)) - picture) * MOST_OUTPUT // MOST_TEXT
        self.written[cell_index] += size
        if self.written[cell_index] > MOST_OUTPUT:
            return None
        return super().output(outs, msg, display_id, cell_index)


def _call(function: str, *arguments: object) -> NotebookNode:
    """A cell that reaches `in_kernel` without using any name that a student might."""
    module = f"__import__({in_kernel.__name__!r}, fromlist=['_'])"
    return new_code_cell(f"{module}.{function}(*{arguments!a})")


def _call_for(step: Step, is_left_out: bool) -> NotebookNode:
    cell = step.cell
    if step.kind == TEST and is_left_out:
        return _call("pass_over", step.source, name_of(cell))
    if step.kind == TEST:
        return _call(TEST, step.source, name_of(cell), cell.metadata.nbgrader.points)
    if is_left_out:
        return _call(THEIRS, "")
    if step.given:
        return _call(THEIRS, step.source, step.given)
    return _call(step.kind, step.source)


def run(
    assembly: Assembly, data: Path, files: Mapping[str, bytes], timeout: int, gigabytes: int
) -> list[str]:
    """Execute the notebook in place, beside the student's data and these files. Returns notes.

    A step that hangs or kills the kernel is left out, and the notebook starts again without it.
    """
    steps, left_out = assembly.steps, dict[int, str]()
    issued = [each for source in assembly.issued.values() for each in statements_of(source)]
    for _ in range(MOST_RESTARTS + 1):
        with workspace(data, files) as place:
            paths = str(place.data), str(place.private_data)
            calls = [_call("set_up", *paths, gigabytes, sorted(set_by(*issued)))]
            calls += [_call_for(step, k in left_out) for k, step in enumerate(steps, 1)]
            attempt = Attempt(calls, timeout)
            try:
                attempt.execute(
                    cwd=str(place.data.parent),
                    env=place.environment,
                    cleanup_kc=True,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                break
            except DeadKernelError:
                if attempt.meter and attempt.meter.has_run_out:
                    left_out[attempt.current] = f"ran for more than {timeout} seconds"
                elif attempt.meter:  # setting up is not the student's doing
                    left_out[attempt.current] = "crashed the kernel"
            except RuntimeError:
                if attempt.current >= 0:
                    raise  # otherwise the kernel failed to start, as when two race for a port
    if 0 not in attempt.facts:
        raise RuntimeError("the kernel would not start")
    endings = []
    for k, step in enumerate(steps, 1):
        stopped = left_out.get(k, "")
        if k not in attempt.facts and not stopped:
            stopped = "was not run, because too many others hung or crashed"
        outputs, was_cut = attempt.nb.cells[k].outputs, attempt.written[k] > MOST_OUTPUT
        endings.append(Ending(step, outputs, attempt.facts.get(k, []), stopped, was_cut))
    return assembly.notes + settle(endings)
