"""A message that only a running notebook with working widgets can show."""

import ipywidgets

from course_lib.widgets.explorer import display_live


def ready() -> None:
    """Say that everything is ready; a stored notebook says instead that it has yet to be run."""
    still = "Not running yet. After Run All, this line should change."
    display_live(ipywidgets.HTML("<b>Everything is ready.</b>"), {"text/plain": still})
