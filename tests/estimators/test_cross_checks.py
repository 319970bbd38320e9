"""Figures from R 4.2.2 (arima, lmtest, sandwich, orcutt) and gretl 2022c.

A pair is (estimate, standard error). The log-likelihood must be within 0.01 or higher, an estimate
within 2% of its standard error, and a standard error within 2%.
"""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import course_lib as cl


def agrees(fit, llf=None, sigma2=None, **coefficients):
    assert fit.converged
    if llf is not None:
        assert fit.llf == approx(llf, abs=0.01)
    if sigma2 is not None:
        assert fit.sigma2 == approx(sigma2, rel=1e-3)
    for name, expected in coefficients.items():
        estimate, se = expected if isinstance(expected, tuple) else (expected, fit.bse[name])
        assert fit.params[name] == approx(estimate, abs=0.02 * se), name
        assert fit.bse[name] == approx(se, rel=0.02), name


def test_company_residual_tests(company):
    fit = cl.ols(*company)
    assert cl.durbin_watson(fit) == approx((0.73473, 0.0001748), rel=3e-4)
    assert cl.breusch_godfrey(fit) == approx((7.998, 0.00468), rel=1e-3)
    assert cl.ols(*company, hac_lags=2).bse.tolist() == approx([0.209915, 0.0013915], rel=5e-5)


def test_company_feasible_gls(company):
    iterated = cl.cochrane_orcutt(*company)
    agrees(iterated, intercept=(1.7389, 1.4327), industry=(0.160523, 0.006825))
    assert iterated.params["ar1"] == approx(0.95882, abs=1e-5)
    kept = cl.prais_winsten(*company)
    agrees(kept, intercept=(-1.2678, 0.35493), industry=(0.17499, 0.0023848))
    assert kept.params["ar1"] == approx(0.65330, abs=1e-4)
    searched = cl.hildreth_lu(*company).params
    assert searched["ar1"] == approx(0.959, abs=5e-4)
    assert searched["industry"] == approx(0.1605, abs=5e-5)


def test_icecream_cochrane_orcutt():
    data = cl.load("icecream")
    fit = cl.cochrane_orcutt(data["cons"], data[["price", "income", "temp"]])
    assert fit.params["ar1"] == approx(0.400926, abs=2e-6)
    agrees(fit, intercept=(0.157148, 0.289629), price=(-0.892396, 0.810850))
    agrees(fit, income=(0.0032027, 0.0015461), temp=(0.0035584, 0.0005547))


def test_barium_prais_winsten():
    data = cl.load("barium")
    fit = cl.prais_winsten(data.pop("lchnimp"), data)
    assert fit.params["ar1"] == approx(0.29321, abs=2e-5)
    agrees(fit, intercept=(-37.078, 22.778), lchempi=(2.9410, 0.63284), lgas=(1.0464, 0.97734))
    agrees(fit, lrtwex=(1.1328, 0.50666), befile6=(-0.016478, 0.31938))
    agrees(fit, affile6=(-0.033156, 0.32181), afdec6=(-0.57681, 0.34199))


def test_iterated_cochrane_orcutt_is_conditional_least_squares(mortality):
    agrees(
        cl.cochrane_orcutt(*mortality, p=2), ar1=0.38796, ar2=0.43199, trend=-1.4424, part=0.15544
    )


def test_company_ml(company):
    fit = cl.arima_errors(*company, (1, 0, 0))
    agrees(fit, 26.6861, 0.00395919, ar1=(0.629453, 0.177154))
    agrees(fit, intercept=(-1.28764, 0.352308), industry=(0.175124, 0.002387))


def test_mortality_ml(mortality):
    fit = cl.arima_errors(*mortality, (2, 0, 0))
    agrees(fit, -1549.037, 26.0147, ar1=(0.384853, 0.043562), ar2=(0.432629, 0.040035))
    agrees(fit, intercept=3073.8, trend=(-1.515833, 0.422806), temp=(-0.018810, 0.049472))
    agrees(fit, temp2=(0.0154247, 0.0020265), part=(0.154374, 0.027192))
    assert cl.ljung_box(fit, 20).loc[20, ["statistic", "df"]].tolist() == approx(
        [26.76, 18], abs=0.01
    )


@pytest.mark.parametrize(
    ("order", "llf"),
    [
        ((1, 0, 0), -1601.434),
        ((4, 0, 0), -1548.479),
        ((1, 0, 1), -1560.276),
        ((2, 0, 2), -1548.491),
    ],
)
def test_mortality_other_orders(mortality, order, llf):
    # At (2,0,2) there is a higher peak than R's; test_properties confirms its height.
    assert cl.arima_errors(*mortality, order).llf > llf - 0.01


def test_consumption_and_its_forecast():
    data = cl.load("us_change")
    fit = cl.arima_errors(data["Consumption"], data["Income"], (1, 0, 2))
    agrees(fit, -163.036, 0.303483, ar1=(0.707011, 0.106769), ma1=(-0.617222, 0.121750))
    agrees(
        fit, ma2=(0.206634, 0.074075), intercept=(0.594926, 0.085026), Income=(0.197625, 0.046228)
    )
    ahead = fit.forecast(pd.DataFrame({"Income": [0.8] * 4}))
    assert ahead["mean"].tolist() == approx([0.601720, 0.754289, 0.753919, 0.753658], abs=2e-5)
    assert ahead["se"].tolist() == approx([0.550893, 0.553110, 0.572777, 0.582359], abs=2e-5)


def test_sales_in_levels_and_in_differences():
    data = cl.load("sales")
    y, x = data["sales"].iloc[3:], data["lead"].shift(3).iloc[3:]
    for fit in (
        cl.arima_errors(y, x, (1, 1, 1)),
        cl.arima_errors(y.diff(), x.diff(), (1, 0, 1), intercept=False),
    ):
        agrees(fit, -170.55, 0.602945, ar1=(0.692234, 0.116359), ma1=(-0.01164, 0.197529))
        agrees(fit, lead=(2.785649, 0.150617))


def test_seatbelts_seasonal():
    data = cl.load("seatbelts")
    X = {"petrol": np.log(data["PetrolPrice"]), "law": data["law"]}
    fit = cl.arima_errors(np.log(data["drivers"]), X, (1, 0, 1), (0, 1, 1, 12))
    agrees(fit, 204.767, 0.0055315, ar1=(0.928966, 0.072318), ma1=(-0.671457, 0.152516))
    agrees(fit, sma1=(-0.850873, 0.076255), petrol=(-0.305781, 0.109552), law=(-0.216544, 0.047027))


def test_seatbelts_unscaled():
    data = cl.load("seatbelts")
    fit = cl.arima_errors(data["drivers"], data[["kms", "PetrolPrice", "law"]], (1, 0, 1))
    agrees(fit, -1284.21, 37688.2, ar1=0.479584, ma1=0.152014, law=(-256.244, 100.403))


def test_lake_huron_with_gaps():
    level = cl.load("lake_huron")["level"]
    level.iloc[[9, 10, 11, 39, 76]] = np.nan
    fit = cl.arima_errors(level, {"year": level.index - 1920}, (2, 0, 0))
    agrees(fit, -99.2773, 0.476959, ar1=(0.977599, 0.101215), ar2=(-0.273236, 0.102396))
    agrees(fit, intercept=(579.08809, 0.236007), year=(-0.021373, 0.008057))


def test_prewhitened_ccf(fish, detrended):
    expected = [-0.287, -0.289, -0.339, -0.430, 0.012, 0.027, 0.067, 0.079, 0.103]
    white = cl.prewhiten(detrended["soi"], fish["rec"], (1, 0, 0))
    assert white.ccf(8).loc[:0].tolist() == approx(expected, abs=5.1e-4)
    assert len(white.x) == 452


def test_transfer_fish(detrended):
    fit = cl.transfer_function(detrended["rec"], detrended["soi"], 5, 0, 1, (2, 0, 0))
    agrees(fit, -1506.402, 48.5626, delta0=-21.2211, omega1=0.81056, ar1=1.25544, ar2=-0.41773)


def test_transfer_sales_in_levels_and_in_differences():
    data = cl.load("sales")
    shared = {"delta0": 4.69927, "omega1": 0.72595, "ma1": -0.63269}
    fit = cl.transfer_function(data["sales"], data["lead"], 3, 0, 1, (0, 1, 1), drift=True)
    agrees(fit, 18.4721, 0.045301, drift=0.034675, **shared)
    fit = cl.transfer_function(data["sales"].diff(), data["lead"].diff(), 3, 0, 1, (0, 0, 1))
    agrees(fit, 18.4721, 0.045301, intercept=0.034675, **shared)


def test_transfer_gas_furnace(outside):
    data = pd.read_csv(outside / "gas_furnace.csv", encoding="utf-8")
    fit = cl.transfer_function(data["co2"], data["gas_rate"], 3, 2, 1, (2, 0, 0))
    agrees(fit, 2.1293, 0.057084, delta0=-0.53076, delta1=-0.37978, delta2=-0.51897)
    agrees(fit, omega1=0.54878, ar1=1.52757, ar2=-0.62903, intercept=53.357)


def test_hyndman_and_athanasopoulos_section_10_2():
    us = cl.load("us_change")
    fit = cl.arima_errors(us["Consumption"], us["Income"], (1, 0, 2))
    agrees(fit, -163.04, ar1=(0.7070, 0.1068), ma1=(-0.6172, 0.1218), ma2=(0.2066, 0.0741))
    agrees(fit, Income=(0.1976, 0.0462), intercept=(0.5949, 0.0850))
    assert (fit.aic, fit.aicc) == approx((338.07, 338.51), abs=0.005)
    assert fit.sigma2 * 198 / 193 == approx(0.3113, abs=5e-5)  # the book divides by n − 5
    box = cl.ljung_box(fit, 8).iloc[-1]
    assert (round(box["statistic"], 2), round(box["pvalue"], 3)) == (5.21, 0.391)


def test_hyndman_and_athanasopoulos_section_10_6():
    data = cl.load("insurance")
    fit = cl.lagged_regression(data["Quotes"], data["TVadverts"], [0, 1], order=(1, 0, 2))
    agrees(fit, -23.94, ar1=0.5123, ma1=0.9169, ma2=0.4591, intercept=2.1554)
    agrees(fit, TVadverts_lag0=(1.2527, 0.0588), TVadverts_lag1=(0.1464, 0.0531))
    assert fit.aic == approx(61.88, abs=0.005)


def test_wooldridges_barium_example_as_the_prais_package_prints_it():
    data = cl.load("barium")
    fit = cl.prais_winsten(data["lchnimp"], data.drop(columns="lchnimp"))
    agrees(fit, ar1=0.2932, intercept=(-37.0777, 22.7783), lchempi=(2.94095, 0.63284))
    agrees(fit, lgas=(1.04638, 0.97734), lrtwex=(1.13279, 0.50666), befile6=-0.01648)
    agrees(fit, affile6=-0.03316, afdec6=(-0.57681, 0.34199))
