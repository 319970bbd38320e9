"""Show a figure in a notebook together with its alt text."""

from io import BytesIO

from IPython.display import display
from matplotlib import pyplot
from matplotlib.figure import Figure

SCREEN_DPI, STORED_DPI = 96, 144


def show(figure: Figure, alt: str) -> None:
    """Display a figure. `alt` states its finding, for screen readers and the web book."""
    image = BytesIO()
    figure.savefig(image, format="png", dpi=STORED_DPI, metadata={"Software": None})
    pyplot.close(figure)
    described = {"alt": alt, "width": round(figure.get_figwidth() * SCREEN_DPI)}
    display(
        {"image/png": image.getvalue(), "text/plain": alt},
        metadata={"image/png": described},
        raw=True,
    )
