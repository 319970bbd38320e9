"""Attacks on the conclusions of lecture 2 and homework 2.

Figures marked R come from the same rounds written with R's `lm`, or from `nlme::gls`.
"""

import nbformat
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, signal, stats

import course_lib as cl
from course_lib.homework import checks
from course_lib.locations import MASTERS, NOTEBOOKS
from course_lib.widgets.contest import trial


def flags(fit):
    table = cl.audit(fit)
    return set(table.index[table["flagged"]])


def summary(fit, name):
    return [fit.params["ar1"], fit.params[name], fit.bse[name]]


def includes_zero(interval):
    return interval["lower"] < 0 < interval["upper"]


def month_dummies(index):
    dummies = pd.get_dummies(index.month, prefix="month", drop_first=True, dtype=float)
    return dummies.set_axis(index)


@pytest.fixture(scope="module")
def barium():
    data = cl.load("barium")
    return data["lchnimp"], data.drop(columns="lchnimp").assign(time=np.arange(len(data)))


@pytest.fixture(scope="module")
def company():
    data = cl.load("company")
    return data["company"], data["industry"]


@pytest.fixture(scope="module")
def mortality():
    data = cl.load("mortality")
    temp = data["tempr"] - data["tempr"].mean()
    columns = {"trend": data.index / 52, "temp": temp, "temp2": temp**2, "part": data["part"]}
    return data["cmort"], pd.DataFrame(columns)


@pytest.fixture(scope="module")
def roads():
    data = cl.load("seatbelts")
    X = month_dummies(data.index).assign(
        price=np.log(data["PetrolPrice"]), time=np.arange(len(data)), law=data["law"]
    )
    return np.log(data["DriversKilled"]), X


def test_on_barium_the_methods_agree_and_the_loop_converges_quickly(barium):
    iterated, prais = cl.cochrane_orcutt(*barium), cl.prais_winsten(*barium)
    assert summary(iterated, "afdec6") == pytest.approx([0.239458, -0.3988, 0.328229], 1e-4)  # R
    assert summary(prais, "afdec6") == pytest.approx([0.239482, -0.398858, 0.326836], 1e-4)  # R
    assert iterated.history.loc[3, "ar1"] == pytest.approx(0.239458, abs=0.001)
    for other in prais, cl.hildreth_lu(*barium), cl.arima_errors(*barium, order=(1, 0, 0)):
        assert ((other.params - iterated.params).abs() < 0.05 * iterated.bse).all()
    assert flags(iterated) == {"changing variance"}


def test_no_clear_effect_of_the_ruling_survives_a_season_a_curve_and_more_lags(barium):
    y, X = barium
    designs = [
        X.drop(columns="time"),
        X.join(month_dummies(X.index)),
        X.assign(square=X["time"] ** 2),
        X.join(X[["lchempi", "lgas", "lrtwex"]].shift().add_suffix("_lag")),
    ]
    fits = [cl.cochrane_orcutt(y, design) for design in designs]
    fits += [cl.cochrane_orcutt(y, X, p=2), cl.ols(y, X)]
    for fit in fits:
        assert fit.params["afdec6"] < 0 and includes_zero(fit.conf_int().loc["afdec6"])


def test_newey_west_is_not_to_be_trusted_for_six_months(barium):
    with pytest.warns(cl.FitWarning, match="only a few rows"):
        robust = cl.cochrane_orcutt(*barium).with_newey_west()
    assert includes_zero(robust.conf_int().loc["afdec6"])


def test_the_slope_of_chemical_production_does_not_survive_a_trend(barium):
    y, X = barium
    assert cl.prais_winsten(y, X.drop(columns="time")).pvalues["lchempi"] < 0.001
    assert includes_zero(cl.prais_winsten(y, X).conf_int().loc["lchempi"])


def test_the_first_row_changes_the_company_and_the_ice_cream(company):
    ice = cl.load("icecream")
    cones = ice["cons"], ice[["income", "price", "temp"]]
    from_r = [
        (cl.cochrane_orcutt(*company), "industry", [0.95882, 0.160523, 0.00682527]),
        (cl.prais_winsten(*company), "industry", [0.653296, 0.174987, 0.00238476]),
        (cl.cochrane_orcutt(*cones), "income", [0.400926, 0.00320274, 0.00154606]),
        (cl.prais_winsten(*cones), "income", [0.800229, -0.000802258, 0.00204577]),
    ]
    for fit, name, expected in from_r:
        assert summary(fit, name) == pytest.approx(expected, 1e-4)
    assert (cl.cochrane_orcutt(*company).errors < 0).all()
    assert cl.cochrane_orcutt(*cones).pvalues["income"] == pytest.approx(0.0487764, 1e-3)  # R
    for method in cl.cochrane_orcutt, cl.prais_winsten:
        assert method(*cones).tvalues["temp"] > 3


@pytest.fixture(scope="module")
def gls_at(company):
    """The lecture's own function, which computes the weight in the slide's formula."""
    cells = nbformat.read(NOTEBOOKS / "02_cochrane_orcutt.ipynb", 4).cells
    source = next(cell.source for cell in cells if cell.source.startswith("def gls_at"))
    names = {"np": np, "x": company[1], "degrees": 18}
    exec(source.split("\n\n\n")[0], names)
    return lambda phi, y=company[0]: names["gls_at"](phi, y)


def test_the_weight_is_the_restricted_likelihood_times_jeffreys_prior(gls_at):
    phi = np.array([0.2, 0.6, 0.95])
    restricted = np.array([15.5324078, 18.9725184, 19.7187356])  # R
    weights = np.log([gls_at(value)[2] for value in phi])
    expected = restricted - np.log(1 - phi**2) / 2
    assert np.diff(weights) == pytest.approx(np.diff(expected), abs=1e-5)


def test_the_small_sample_interval_follows_its_formula_and_holds_the_differenced_slope(
    company, gls_at
):
    angles = np.linspace(-np.pi / 2, np.pi / 2, 402)[1:-1]
    slopes, ses, weights = np.array([gls_at(value) for value in np.sin(angles)]).T

    def excess(b, level):
        below = stats.t.cdf((b - slopes) / ses, 18)
        return np.average(below, weights=weights * np.cos(angles)) - level

    lower, upper = (optimize.brentq(excess, 0.1, 0.3, (level,)) for level in (0.025, 0.975))
    prais = cl.prais_winsten(*company)
    interval = prais.small_sample_intervals(seed=3).loc["industry"]
    assert list(interval) == pytest.approx([lower, upper], abs=0.0005)
    assert "unit root" in flags(prais)
    dy, dx = (series.diff().dropna() for series in company)
    assert lower < dy @ dx / (dx @ dx) < upper


def coverage(n, phi, regressor):
    """Of Prais–Winsten and of the small-sample interval, on other seeds than the widget's."""
    x = np.tile(np.arange(n, dtype=float)[:, None], 2000)
    if regressor == "AR(1)":
        x = cl.simulate_arima(n, 0.8, paths=2000, seed=11)
    pvalues, _ = trial(x, cl.simulate_arima(n, phi, paths=2000, seed=12), phi)
    return (pvalues[[2, 3]] > 0.05).mean(axis=1)


@pytest.mark.parametrize("regressor", ["trend", "AR(1)"])
@pytest.mark.parametrize("phi", [-0.5, 0, 0.6, 0.9])
def test_the_small_sample_interval_covers_where_feasible_gls_does_not(phi, regressor):
    feasible, small_sample = coverage(20, phi, regressor)
    assert small_sample > 0.92 and feasible < min(small_sample, 0.95)


def test_the_small_sample_interval_is_too_narrow_at_the_phi_that_the_company_may_have(company):
    x = np.tile(company[1].to_numpy()[:, None], 2000)
    pvalues, _ = trial(x, cl.simulate_arima(20, 0.96, paths=2000, seed=13), 0.96)
    assert (pvalues[3] > 0.05).mean() == pytest.approx(0.88, abs=0.025)  # R, simulated


def test_a_trend_moves_the_company_slope_out_of_its_small_sample_interval(company):
    y, x = company
    with_time = cl.prais_winsten(y, {"industry": x, "time": np.arange(len(x))})
    expected = [0.733567, 0.159707, 0.00747432]  # R
    assert summary(with_time, "industry") == pytest.approx(expected, 1e-4)
    lower = cl.prais_winsten(y, x).small_sample_intervals().loc["industry", "lower"]
    assert with_time.params["industry"] < lower
    assert includes_zero(with_time.small_sample_intervals().loc["time"])


def test_with_a_trend_feasible_gls_needs_a_long_series():
    assert coverage(100, 0.6, "trend")[0] > 0.9 > coverage(200, 0.9, "trend")[0]


def limit_of_cochrane_orcutt(a):
    """The slope in an endless series, with x an AR(1) with coefficient a, and its lag left out."""
    phi, var_x, var_eta = 0.0, 1 / (1 - a**2), 1 / (1 - 0.8**2)
    for _ in range(200):
        x_star = [(1 + phi**2) - 2 * phi * a, (1 + phi**2) * a - phi * (1 + a**2)]
        bias = 1.5 * x_star[1] / x_star[0]
        # The errors are η + 1.5·x[t−1] − bias·x[t].
        at_0 = var_eta + var_x * (1.5**2 + bias**2 - 3 * bias * a)
        at_1 = 0.8 * var_eta + var_x * ((1.5**2 + bias**2) * a - 1.5 * bias * (1 + a**2))
        phi = at_1 / at_0
    return 2 + bias


@pytest.mark.parametrize("a", [0, 0.5, 0.8, 0.95])
def test_with_a_lag_left_out_either_method_can_be_inconsistent(a):
    x = pd.Series(cl.simulate_arima(20_000, a, seed=15), name="x")
    y = 1 + 2 * x + 1.5 * x.shift() + cl.simulate_arima(20_000, 0.8, seed=16)
    limit = limit_of_cochrane_orcutt(a)
    assert (abs(limit - 2) < 1e-6) == (a == 0.8)
    assert cl.ols(y, x).params["x"] == pytest.approx(2 + 1.5 * a, abs=0.06)
    assert cl.cochrane_orcutt(y, x).params["x"] == pytest.approx(limit, abs=0.04)
    mended = cl.cochrane_orcutt(y, {"x": x, "lag": x.shift()})
    assert mended.params["x"] == pytest.approx(2, abs=0.03)


def test_one_round_is_inconsistent_even_when_x_has_the_phi_of_the_errors():
    x = pd.Series(cl.simulate_arima(20_000, 0.8, seed=15), name="x")
    y = 1 + 2 * x + 1.5 * x.shift() + cl.simulate_arima(20_000, 0.8, seed=16)
    one_round = cl.cochrane_orcutt(y, x, iterate=False)
    assert one_round.params["x"] == pytest.approx(2.71, abs=0.06)  # R, simulated


def test_mortality_fails_its_audit_and_a_season_closes_the_gap_from_ols(mortality):
    y, X = mortality
    plain = cl.cochrane_orcutt(y, X, p=2)
    assert flags(plain) == {"autocorrelation", "changing variance", "omitted lags", "break"}
    assert cl.ols(y, X).params["part"] - plain.params["part"] > 3 * plain.bse["part"]
    assert cl.arima_errors(y, X, order=(2, 0, 0)).bse["part"] > plain.bse["part"]
    X = X.join(cl.fourier(y.index, 52, 2))
    seasonal = cl.cochrane_orcutt(y, X, p=2)
    assert 0.5 < seasonal.params["part"] / plain.params["part"] < 0.6
    assert abs(cl.ols(y, X).params["part"] - seasonal.params["part"]) < seasonal.bse["part"] / 2


def test_the_fish_coefficient_lies_between_the_two_wrong_ones_at_any_order():
    fish = cl.load("fish")
    lags = pd.DataFrame({f"lag{j}": fish["soi"].shift(j) for j in range(5, 16)})
    lowest = cl.ols(fish["rec"], lags["lag7"]).params["lag7"]
    for p in 1, 2, 3:
        ends = cl.cochrane_orcutt(fish["rec"], lags, p=p).with_newey_west().conf_int().loc["lag7"]
        assert lowest < ends["lower"] and ends["upper"] < 0
    assert flags(cl.cochrane_orcutt(fish["rec"], lags, p=2)) == {"changing variance", "curve"}


def test_glsar_has_the_traps_that_the_lecture_names(company):
    y, design = company[0], sm.add_constant(company[1])
    by_ols = sm.OLS(y[1:], design[1:]).fit()
    assert sm.GLSAR(y, design, rho=1).fit().params.to_numpy() == pytest.approx(by_ols.params)
    model = sm.GLSAR(y, design, rho=1)
    model.iterative_fit(maxiter=200)
    assert abs(model.rho[0] - 0.95882) > 0.05  # R


def test_homework_rubric_on_the_roads(roads):
    y, X = roads
    analyst, fuller = cl.cochrane_orcutt(y, X["price"]), cl.cochrane_orcutt(y, X)
    prais = cl.prais_winsten(y, X)
    assert summary(analyst, "price") == pytest.approx([0.585678, -0.579102, 0.203304], 1e-4)  # R
    assert summary(fuller, "price") == pytest.approx([0.337366, -0.37697, 0.125656], 1e-4)  # R
    assert summary(prais, "price") == pytest.approx([0.336779, -0.393499, 0.125293], 1e-4)  # R
    assert flags(analyst) == {"autocorrelation", "changing variance"}
    status = cl.audit(fuller).status
    assert status[status != ""].to_dict() == {"break": "near miss"}
    distance = np.log(cl.load("seatbelts")["kms"])
    with_distance = cl.cochrane_orcutt(y, X.assign(distance=distance))
    assert round(with_distance.params["price"], 2) == -0.32  # the model answer's figure
    for other in cl.cochrane_orcutt(y, X, p=2), cl.cochrane_orcutt(y, X.assign(sq=X["time"] ** 2)):
        assert abs(other.params["price"] - fuller.params["price"]) < fuller.bse["price"] / 4


@pytest.mark.parametrize(("phi", "earns"), [(0.337366, True), (0.337, True), (0.33566, False)])
def test_homework_3b_tells_one_round_from_convergence(phi, earns, tmp_path):
    cells = {cell.id: cell.source for cell in nbformat.read(MASTERS / "hw2.ipynb", 4).cells}
    (tmp_path / "data.csv").write_text("t,y\n0,1\n", encoding="utf-8")
    names = {"np": np, "pd": pd, "cl": cl, "checks": checks, "DATA_FILE": tmp_path / "data.csv"}
    names |= {"elasticity": -0.377, "elasticity_se": 0.1256, "phi_final": phi}  # R
    if earns:
        exec(cells["hw2_3b"], names)
    else:
        with pytest.raises(AssertionError, match=r"right answer is 0\.337"):
            exec(cells["hw2_3b"], names)


@pytest.mark.parametrize(("n", "claimed", "rounding"), [(20, 0.5, 0.05), (200, 0.78, 0.01)])
def test_homework_rubric_on_the_bias_of_phi(n, claimed, rounding):
    e = signal.detrend(cl.simulate_arima(n, 0.8, paths=2000, seed=4), axis=0)
    estimates = (e[1:] * e[:-1]).sum(axis=0) / (e[:-1] ** 2).sum(axis=0)
    assert estimates.mean() == pytest.approx(claimed, abs=rounding)
