"""Build the notebook that is graded: the master's questions and tests, with a student's answers.

Starting from the master means that nothing done to a test cell can change the marks.
"""

import copy
import re
from collections import defaultdict
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell
from nbgrader.utils import is_grade, is_solution


def lookup(tree: Any, *keys: str) -> Any:
    """A value from nested dictionaries that may be any shape at all."""
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def name_of(cell: dict[str, Any]) -> str:
    """Some editors drop a cell's metadata, but keep its id."""
    return str(lookup(cell, "metadata", "nbgrader", "grade_id") or cell.get("id"))


def _source(cell: dict[str, Any]) -> str:
    source = cell.get("source") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    return text.encode(errors="replace").decode()


def as_text(markdown: str) -> str:
    """Markdown in which no HTML tag can open; a space after < leaves formulas as they were."""
    return re.sub(r"<(?=[A-Za-z/!?])", "< ", markdown)


def assemble(
    marking: NotebookNode, handout: NotebookNode, submitted: dict[str, Any]
) -> tuple[NotebookNode, list[str]]:
    """The notebook to run, and notes on whatever had to be put right."""
    originals = {name_of(cell): cell for cell in handout.cells}
    versions, added, last = defaultdict(list), defaultdict(list), name_of(handout.cells[0])
    for cell in submitted["cells"]:
        if name_of(cell) in originals:
            last = name_of(cell)
            versions[last].append(_source(cell))
        elif cell.get("cell_type") == "code":
            added[last].append(new_code_cell(_source(cell)))
        elif cell.get("cell_type") == "markdown":
            added[last].append(new_markdown_cell(as_text(_source(cell))))

    notebook, cells, notes = copy.deepcopy(marking), [], []
    for cell in notebook.cells:
        name, is_code = name_of(cell), cell.cell_type == "code"
        changed = [
            source for source in versions[name] if source.strip() != originals[name].source.strip()
        ]
        cells.append(cell)
        if not (is_code or is_solution(cell)):
            cell.source = re.sub(r"=== (BEGIN|END) MARK SCHEME ===", "", cell.source)
        if is_solution(cell) and changed:
            cell.source = changed[0] if is_code else as_text("\n\n".join(dict.fromkeys(changed)))
            cells += [new_code_cell(source) for source in changed[1:] if is_code]
        elif is_solution(cell) and is_code and not versions[name]:
            cell.source = (
                ""  # the stub would overwrite an answer given in a cell of the student's own
            )
        if is_solution(cell) or is_grade(cell):
            if len(versions[name]) != 1:
                notes.append(f"Cell {name} was {'duplicated' if versions[name] else 'deleted'}.")
            if changed and not is_solution(cell):
                notes.append(f"Test cell {name} was edited; the original was used.")
        cells += added[name]
    notebook.cells = cells
    return notebook, notes
