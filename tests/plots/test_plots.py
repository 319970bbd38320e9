from io import BytesIO

import numpy as np
import pytest
from matplotlib.figure import Figure

import course_lib as cl
from course_lib import plots


def test_the_ccf_plot_says_who_leads_and_draws_the_ccf(fish):
    ax = Figure().subplots()
    assert plots.ccf(fish["soi"], fish["rec"], 10, ax=ax) is ax.figure
    assert ax.get_xlabel().startswith("← soi leads")
    assert ax.lines[1].get_ydata() == pytest.approx(cl.ccf(fish["soi"], fish["rec"], 10))


def test_start_up_values_reach_no_diagnostic_panel():
    fit = cl.arima_errors(1e6 + cl.simulate_arima(80, d=1, seed=1), None, (1, 1, 0))
    figure = plots.diagnostics(fit)
    assert len(figure.axes) == 4
    assert np.abs(figure.axes[0].get_ylim()).max() < 5


@pytest.mark.parametrize("index", [lambda i: i, lambda i: i.to_period(), lambda i: i.astype(str)])
def test_awkward_names_and_indexes_are_drawn(fish, index):
    fish = fish.set_axis(index(fish.index)).iloc[:80]
    x, y = fish["soi"].rename(r"$\bad{$"), fish["rec"].rename("<b>US$ or A$")
    fit = cl.arima_errors(y, x)
    figures = [
        plots.series(x),
        plots.acf_pacf(x),
        plots.ccf(x, y),
        plots.lagged_scatter(x, y, range(5)),
        plots.diagnostics(fit),
        plots.forecast(y, fit.forecast([0.1, 0.2])),
    ]
    for figure in figures:
        figure.savefig(BytesIO(), dpi=30)  # a name read as a formula raises here
    assert figures[0].axes[0].get_ylabel() == r"\$\bad{\$"
