from io import BytesIO
from itertools import product

import numpy as np
import pytest
from PIL import Image

import course_lib as cl
from course_lib import widgets
from course_lib.widgets.explorer import Explorer, LivePanel
from course_lib.widgets.own_data import order_explorer

EXPLORERS = {name: each for name, each in vars(widgets).items() if isinstance(each, Explorer)}
SALES = cl.load("company")
EXPLORERS["own_orders"] = order_explorer(SALES["company"], SALES["industry"], (1, 0, 0), None)
REFUSED = {
    "arma_explorer": lambda s: abs(s["phi1"]) + s["phi2"] >= 1,
    "likelihood_surface": lambda s: s["phi1"] + s["phi2"] >= 1,
    "pick_lags": lambda s: s["last"] < s["first"],
}


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_corner_of_the_controls(name):
    source, images = EXPLORERS[name], set()
    for corner in product(*(control.extremes for control in source.controls.values())):
        settings = dict(zip(source.controls, corner, strict=True))
        image, numbers, remark = source.render(**settings)
        if name in REFUSED and REFUSED[name](settings):
            assert not image and remark.startswith("These settings cannot be fitted.")
        else:
            assert image.startswith(b"\x89PNG") and numbers, (settings, remark)
            assert "nan" not in " ".join(numbers.values())
            images.add(image)
    assert len(images) > 1


@pytest.mark.parametrize("name", EXPLORERS)
def test_a_view_leaves_no_trace_in_the_next(name):
    source = EXPLORERS[name]
    before = source.render()
    source.render(**{key: control.extremes[0] for key, control in source.controls.items()})
    assert source.render() == before


def test_the_fast_image_is_the_ordinary_figure():
    view, ordinary = widgets.whitening.view(p=2), BytesIO()
    view.figure().savefig(ordinary, format="png", dpi=100)
    fast, slow = (
        np.asarray(Image.open(each).convert("L"), float) for each in (BytesIO(view.png()), ordinary)
    )
    assert np.abs(fast - slow).mean() < 1.5


def test_moving_a_control_replaces_the_image_and_numbers():
    panel = LivePanel(widgets.arima_orders, widgets.arima_orders.defaults)
    before = panel.image.value
    panel.inputs["p"].value = 2
    assert panel.image.value != before
    assert "3114.4" in panel.caption.value  # from R's log-likelihood, −1549.037


@pytest.mark.parametrize("name", EXPLORERS)
def test_without_a_kernel_the_starting_settings_are_still_offered(name):
    for key, control in EXPLORERS[name].controls.items():
        assert EXPLORERS[name].defaults[key] in control.stored_values


def test_a_refused_setting_shows_a_sentence_and_recovers():
    panel = LivePanel(widgets.pick_lags, widgets.pick_lags.defaults)
    panel.inputs["last"].value = 2
    assert not panel.image.value and "cannot be fitted" in panel.caption.value
    panel.inputs["last"].value = 6
    assert "<img" in panel.image.value


def test_the_vectorised_coverage_is_that_of_ols(monkeypatch):
    from course_lib.widgets import ar_errors

    monkeypatch.setattr(ar_errors, "SAMPLES", 80)
    x, errors = (cl.simulate_arima(100, 0.8, paths=80, seed=seed).T for seed in (1, 2))
    share = np.mean([cl.ols(*pair).pvalues["x"] > 0.05 for pair in zip(errors, x, strict=True)])
    assert widgets.coverage.view().numbers["Coverage in 80 samples"] == f"{share:.1%}"
