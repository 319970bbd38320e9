"""Answers as students get them wrong, each with words from the reply that it should receive.

Each runs after the master's own answers, so it may use their variables, as a student uses those of
earlier questions. A question's wrong answers are one piece of code, with a gap for each slip.
"""

WRONG = []


def wrong(question, code, slips):
    for words, slip in slips.items():
        WRONG.append((question, code.replace("SLIP", slip), words))


def stated(question, answers):
    wrong(question, "SLIP", answers)


# Homework 1

wrong(
    "hw1_1a",
    """
def runs_z(e):
    changes, a, n = np.count_nonzero(np.diff(np.sign(e))), sum(e > 0), len(e)
    m = 1 + 2 * a * (n - a) / n
    variance = (m - 1) * (m - 2) / (n - 1)
    return SLIP
""",
    {
        "changes of sign": "(changes - m) / variance**0.5",
        "by the variance": "(changes + 1 - m) / variance",
    },
)
wrong(
    "hw1_1b",
    """
def ljung_box_q(e, lags):
    n, d = len(e), e - e.mean()
    r = lambda z, h: sum(z[t] * z[t - h] for t in range(h, n)) / sum(z**2)
    return SLIP
""",
    {
        "mean of e": "n * (n + 2) * sum(r(e, h) ** 2 / (n - h) for h in range(1, lags + 1))",
        "Box and Pierce": "n * sum(r(d, h) ** 2 for h in range(1, lags + 1))",
        "one lag early": "n * (n + 2) * sum(r(d, h) ** 2 / (n - h) for h in range(1, lags))",
    },
)
wrong(
    "hw1_1c",
    "from numpy.linalg import inv\nols_covariance = lambda X, gamma: SLIP",
    {"covariance of GLS": "inv(X.T @ inv(gamma) @ X)", "ignores gamma": "inv(X.T @ X)"},
)
wrong(
    "hw1_1d",
    """
def gls_estimate(y, X, gamma):
    W = SLIP
    return np.linalg.inv(X.T @ W @ X) @ X.T @ W @ y
""",
    {
        "That is OLS": "np.eye(len(y))",
        "by its inverse": "gamma",
        "only the variances": "np.diag(1 / gamma.diagonal())",
    },
)
wrong(
    "hw1_1e",
    """
def ols_coverage(phi_x, phi_error, n, repeats, rng):
    def hits(phi, critical=1.96):
        x = cl.simulate_arima(n, phi, paths=repeats, seed=rng)
        y = 1 + 2 * x + cl.simulate_arima(n, phi_error, paths=repeats, seed=rng)
        x, y = x - x.mean(0), y - y.mean(0)
        b = (x * y).sum(0) / (x * x).sum(0)
        return abs(b - 2) < critical * np.sqrt(((y - b * x) ** 2).sum(0) / (n - 2) / (x * x).sum(0))
    return SLIP
""",
    {
        "miss the slope": "np.mean(~hits(phi_x))",
        "nominal 95%": "hits(0).mean()",
        "a percentage": "100 * hits(phi_x).mean()",
        "a count": "hits(phi_x).sum()",
        # These have no reply of their own, but must lose the marks.
        "ols_coverage(0.6, 0.9": "hits(phi_error).mean()",
        "ols_coverage(": "hits(phi_x, critical=1.645).mean()",
    },
)
wrong(
    "hw1_2a",
    "fit = sm.OLS(SLIP).fit()\nslope, slope_se = fit.params.iloc[-1], fit.bse.iloc[-1]",
    {"no intercept": "data.y, data.x", "x on y": "data.x, sm.add_constant(data.y)"},
)
stated("hw1_2a", {"square root": "slope_se = first.cov_params().loc['x', 'x']"})
wrong(
    "hw1_2b",
    """
fit = sm.OLS(data.y, sm.add_constant(data.x)).fit()
test = lambda lags: sm.stats.acorr_breusch_godfrey(fit, lags, result_object=True)
bg = SLIP
""",
    {"one lag": "test(1).lm", "p-value": "test(2).lmpval", "multiplied by n": "test(2).lm / 200"},
)
stated("hw1_2c", {"too high": "ar_order += 1", "too low": "ar_order -= 1"})
stated(
    "hw1_3a",
    {
        "ordinary standard error": "se_nw = paper.model.fit().bse.iloc[1]",
        "no intercept": "paper = sm.OLS(deaths, price).fit('pinv', 'HAC', {'maxlags': 12})\n"
        "elasticity, se_nw = paper.params, paper.bse",
        "should hold a statsmodels fit": "paper = cl.ols(deaths, price, hac_lags=12)",
    },
)
wrong(
    "hw1_3b",
    """
X = sm.add_constant(inputs)
fit = SLIP
adjusted, adjusted_se = fit.params.price, fit.bse.price
""",
    {
        "Newey–West": "sm.OLS(deaths, X).fit(cov_type='HAC', cov_kwds={'maxlags': 12})",
        "out the law": "sm.OLS(deaths, X.drop(columns='law')).fit()",
        "out time": "sm.OLS(deaths, X.drop(columns='years')).fit()",
    },
)
wrong(
    "hw1_3c",
    "b = fuller.params['years']\nyearly_percent = SLIP",
    {
        "a proportion": "np.exp(b) - 1",
        "only approximates": "round(100 * b, 3)",
        "in a month": "100 * (np.exp(b / 12) - 1)",
    },
)

# Homework 2

wrong(
    "hw2_1a",
    """
def fit_ar(e, p):
    past = np.array([e[t - p : t] for t in range(p, len(e))])
    return SLIP
""",
    {
        "has an intercept": "sm.OLS(e[p:], sm.add_constant(past[:, ::-1])).fit().params[1:]",
        "lag 1 should come first": "sm.OLS(e[p:], past).fit().params",
    },
)
wrong(
    "hw2_1b",
    """
def sum_of_squares(phi, y, x):
    ys, xs = y[1:] - phi * y[:-1], x[1:] - phi * x[:-1]
    return SLIP
""",
    {
        "needs an intercept": "sm.OLS(ys, xs).fit().ssr",
        "x must be too": "sm.OLS(ys, sm.add_constant(x[1:])).fit().ssr",
        "mean of the squares": "np.mean(sm.OLS(ys, sm.add_constant(xs)).fit().resid ** 2)",
    },
)
wrong(
    "hw2_1c",
    "grid_search = lambda y, x, grid: SLIP([sum_of_squares(phi, y, x) for phi in grid])",
    {"position in the grid": "np.argmin", "smallest sum": "min"},
)
wrong(
    "hw2_1d",
    """
def prais_winsten_step(y, x, phi):
    A = np.eye(len(y)) - phi * np.eye(len(y), k=-1)
    W = A.copy()
    W[0, 0] = np.sqrt(1 - phi**2)
    return sm.OLS(SLIP).fit().params
""",
    {
        "was dropped": "A[1:] @ y, A[1:] @ sm.add_constant(x)",
        "must be multiplied": "A @ y, A @ sm.add_constant(x)",
        "column of ones": "W @ y, sm.add_constant(W @ x)",
    },
)
wrong(
    "hw2_1e",
    """
def mean_phi(phi, n, repeats, rng):
    samples = cl.simulate_arima(n, phi, paths=repeats, seed=rng).T
    return np.mean([fit_ar(SLIP, 1) for e in samples])
""",
    {"errors themselves": "e", "include time": "e - e.mean()"},
)
stated("hw2_2a", {"too high": "ar_order += 1", "too low": "ar_order -= 1"})
wrong(
    "hw2_2b",
    "fit = sm.GLSAR(data.y, design, rho=SLIP).fit()\nslope, slope_se = fit.params.x, fit.bse.x",
    {"That is OLS": "ar_order"},
)
stated(
    "hw2_2c",
    {
        "already β₀": "beta0_star = mine.params.const\nbeta0 = beta0_star / (1 - sum(rho))",
        "instead of dividing": "beta0_star = beta0 / (1 - sum(rho))",
    },
)
wrong(
    "hw2_3a",
    "r_12 = SLIP",
    {
        "ACF of the errors": "sm.tsa.acf(deaths - analyst.params.iloc[-1] * price)[12]",
        "autocorr": "analyst.resid.corr(analyst.resid.shift(12))",
        "lag 11": "sm.tsa.acf(analyst.resid.dropna())[11]",
        "left empty": "sm.tsa.acf(analyst.resid)[12]",
    },
)
wrong(
    "hw2_3b",
    """
fit = cl.cochrane_orcutt(deaths, SLIP)
elasticity, elasticity_se, phi_final = fit.params.price, fit.bse.price, fit.params.ar1
""",
    {
        "out the row number": "X.drop(columns='time')",
        "out the law": "X.drop(columns='law')",
        "after one round": "X, iterate=False",
    },
)
wrong(
    "hw2_3c",
    "elasticity_prais = SLIP",
    {
        "drops the first row": "elasticity",
        "price alone": "cl.prais_winsten(deaths, price).params['PetrolPrice']",
    },
)

# Homework 3

wrong(
    "hw3_1a",
    "from scipy.linalg import toeplitz\nma1_gamma = lambda theta, n: toeplitz(SLIP)",
    {
        "The diagonal": "[1, theta] + [0] * (n - 2)",
        "correlation matrix": "[1, theta / (1 + theta**2)] + [0] * (n - 2)",
        "share no shock": "[1 + theta**2] + [theta**h for h in range(1, n)]",
    },
)
wrong(
    "hw3_1b",
    """
def normal_loglik(e, C):
    constant, size = np.log(2 * np.pi), np.log(np.linalg.det(C))
    return -0.5 * (SLIP)
""",
    {
        "inverse of C": "len(e) * constant + size + e @ C @ e",
        "multiplied by n": "constant + size + e @ np.linalg.inv(C) @ e",
        "determinant": "len(e) * constant + e @ np.linalg.inv(C) @ e",
    },
)
wrong(
    "hw3_1c",
    """
def profile_loglik(theta, y, x):
    gamma, X = ma1_gamma(theta, len(y)), sm.add_constant(x)
    gls, e = sm.GLS(y, X, gamma).fit(), sm.OLS(y, X).fit().resid
    return normal_loglik(SLIP)
""",
    {
        "not by n − 2": "gls.resid, gls.scale * gamma",
        "to be 1": "gls.resid, gamma",
        "from OLS": "e, gamma * (e @ np.linalg.inv(gamma) @ e) / len(y)",
    },
)
wrong(
    "hw3_1d",
    """
def best_theta(y, x):
    grid = np.linspace(-0.99, 0.99, 199)
    heights = [profile_loglik(theta, y, x) for theta in grid]
    return SLIP
""",
    {"is lowest": "grid[np.argmin(heights)]"},
)
wrong(
    "hw3_1e",
    """
def spurious_share(n, differenced, repeats, rng):
    def t(differenced):
        walks = rng.normal(size=(2, n, repeats)).cumsum(1)
        x, y = (z - z.mean(0) for z in (np.diff(walks, axis=1) if differenced else walks))
        b = (x * y).sum(0) / (x * x).sum(0)
        return b / np.sqrt(((y - b * x) ** 2).sum(0) / (len(y) - 2) / (x * x).sum(0))
    return np.mean(SLIP)
""",
    {
        "for the levels": "abs(t(False)) > 2",
        "for the changes": "abs(t(True)) > 2",
        "one tail": "t(differenced) > 2",
        "not significant": "abs(t(differenced)) < 2",
    },
)
wrong(
    "hw3_2a",
    "p, d, q = order\norder = SLIP",
    {"Settle d first": "2, 1 - d, 2", "wrong way round": "q, d, p", "too high": "2, d, 2"},
)
stated(
    "hw3_2b",
    {
        "That is OLS": "fit = sm.OLS(data.y, sm.add_constant(data.x)).fit()\n"
        "slope, slope_se = fit.params.x, fit.bse.x",
        "square root": "slope_se = mine.cov_params().loc['x', 'x']",
    },
)
wrong(
    "hw3_2c",
    """
order = 0, d, 0  # far too small, so that the statistic is large
small, large = (cl.arima_errors(data.y, data.x, (p, d, 0)) for p in (0, 1))
ratio = SLIP
""",
    {"double it": "large.llf - small.llf", "sign is wrong": "2 * (small.llf - large.llf)"},
)
wrong(
    "hw3_3a",
    "from statsmodels.tsa.stattools import coint\nU, P = jobless.cumsum(), output.cumsum()\n"
    "engle_granger = SLIP",
    {
        "p-value": "coint(U, P, maxlag=4, autolag=None)[1]",
        "tests the changes": "cl.stationarity_tests(cl.ols(jobless, output), lags=4).statistic.ADF",
        "lets AIC choose": "coint(U, P)[0]",
    },
)
wrong(
    "hw3_3b",
    "fit = sm.tsa.ARIMA(jobless, output, SLIP\nokun, okun_se = fit.params.iloc[1], fit.bse.iloc[1]",
    {
        "default standard error": "order=(1, 0, 1)).fit()",
        "That is OLS": "trend='c').fit(cov_type='approx')",
    },
)
wrong(
    "hw3_3c",
    "steady_growth = SLIP",
    {
        "sign is wrong: solve": "changes.params.const / okun",
        "upside": "-okun / changes.params.const",
    },
)

# Homework 4

wrong(
    "hw4_1a",
    """
def ccf_at(x, y, h):
    n = len(x)
    def pairs(h):
        return np.array([(x[t + h], y[t]) for t in range(n) if 0 <= t + h < n]).T
    def products(h):
        a, b = pairs(h)
        return (a - x.mean()) * (b - y.mean()) / x.std() / y.std()
    return SLIP
""",
    {
        "CCF at −h": "products(-h).sum() / n",
        "number of pairs": "products(h).mean()",
        "two slices": "np.corrcoef(pairs(h))[0, 1]",
    },
)
wrong(
    "hw4_1b",
    "lag_matrix = lambda x, lags: np.array(SLIP)",
    {
        "later values": "[[x[t + j] for j in lags] for t in range(len(x) - max(lags))]",
        "wrapped round": "[[x[t - j] for j in lags] for t in range(len(x))]",
        "transposed": "[[x[t - j] for t in range(max(lags), len(x))] for j in lags]",
        "left empty": "pd.concat([pd.Series(x).shift(j) for j in lags], axis=1)",
    },
)
wrong(
    "hw4_1c",
    "band = lambda a, b, n: 1.96 / n**0.5 * SLIP",
    {
        "under the square root": "(1 + a * b) / (1 - a * b)",
        "must be doubled": "(1 / (1 - a * b)) ** 0.5",
        "starts at lag 1": "(1 + 2 / (1 - a * b)) ** 0.5",
    },
)
wrong(
    "hw4_1d",
    """
def periods_ahead(x, y, most):
    r = np.array([ccf_at(x, y, h) for h in range(-most, most + 1)])
    return SLIP
""",
    {"change its sign": "np.argmax(abs(r)) - most", "absolute values": "most - np.argmax(r)"},
)
wrong(
    "hw4_1e",
    """
def false_spikes(phi_x, phi_y, n, repeats, rng):
    x, y = (cl.simulate_arima(n, phi, paths=repeats, seed=rng) for phi in (phi_x, phi_y))
    r = pd.DataFrame(x - x.mean(0)).mul(y).mean() / x.std(0) / y.std(0)
    return np.mean(SLIP)
""",
    {"inside the band": "abs(r) < 1.96 / n**0.5", "one side": "r > 1.96 / n**0.5"},
)
stated("hw4_2a", {"minus sign": "delay = -spikes[0]", "too high": "delay += 1"})
stated("hw4_2b", {"too low": "span = spikes[-1] - spikes[0]", "too high": "span = 13"})
wrong(
    "hw4_2c",
    """
span = 4  # several lags, whatever the data
lags = range(delay, delay + span)
fit = cl.lagged_regression(data.y, data.x, lags, order=(1, 0, 0))
columns = [f"x_lag{j}" for j in lags]
total_effect = fit.params[columns].sum()
SLIP
""",
    {
        "do not add up": "total_se = sum(fit.bse[columns])",
        "covariances": "total_se = np.trace(fit.cov_params().loc[columns, columns]) ** 0.5",
        "That is OLS": "fit = cl.lagged_regression(data.y, data.x, lags)\n"
        "total_effect, total_se = fit.gain(), fit.gain_se()",
    },
)
wrong(
    "hw4_3a",
    "r_earlier, r_later = SLIP",
    {
        "are swapped": "sharp[2], sharp[-2]",
    },
)
wrong(
    "hw4_3b",
    "multiplier_se = SLIP",
    {
        "default standard error": "babies.model.fit().t_test([0, 1, 1, 1, 0, 0]).sd",
        "do not add up": "babies.bse.iloc[1:4].sum()",
        "covariances": "np.linalg.norm(babies.bse.iloc[1:4])",
    },
)
wrong(
    "hw4_3c",
    """
table, war = pd.DataFrame({"y": births, "x": exemption}), list(range(1942, 1948))
SLIP
fit = cl.lagged_regression(table.y, table.x, [0, 1, 2], order=(1, 0, 0))
peacetime, peacetime_se = fit.params.x_lag2, fit.bse.x_lag2
""",
    {
        "still in it": "table.y.drop(war)",
        "rows deleted": "table = table.drop(war).reset_index(drop=True)",
        "set to zero": "table.loc[war, 'y'] = 0",
    },
)

# Homework 5

wrong(
    "hw5_1a",
    "impulse = lambda delta, omega, b, n: lfilter(SLIP, np.eye(n)[0])",
    {
        "are reversed": "[0] * b + delta, [1] + omega",
        "only ω₁": "[0] * b + delta, [1] + [-w for w in omega[:1]]",
        "delay has been left out": "delta, [1] + [-w for w in omega]",
    },
)
wrong(
    "hw5_1b",
    "gain = lambda delta, omega: SLIP",
    {
        "not δ₀ alone": "delta[0] / (1 - np.sum(omega))",
        "not ω₁ alone": "np.sum(delta) / (1 - np.sum(omega[:1]))",
        "only δ₀ and ω₁": "delta[0] / (1 - np.sum(omega[:1]))",
    },
)
wrong(
    "hw5_1c",
    "is_stable = lambda omega: SLIP",
    {
        "size of each": "all(abs(w) < 1 for w in omega)",
        "sum of the": "abs(np.sum(omega)) < 1",
        "plus signs": "all(abs(np.roots(omega[::-1] + [1])) > 1)",
    },
)
wrong(
    "hw5_1d",
    "respond = lambda x, delta, omega, b: np.convolve(x, SLIP",
    {
        "delay has been left out": "impulse(delta, omega, 0, len(x)))[: len(x)]",
        "are reversed": "impulse(delta, [-w for w in omega], b, len(x)))[: len(x)]",
        "whole convolution": "impulse(delta, omega, b, len(x)))",
    },
)
wrong(
    "hw5_1e",
    """
def mean_omega(omega, phi, n, repeats, rng):
    estimates = []
    for eta in cl.simulate_arima(n, phi, paths=repeats, seed=rng).T:
        x = rng.normal(size=n)
        y = SLIP
        X = np.column_stack([y[:-1], x[1:], np.ones(n - 1)])
        estimates.append(np.linalg.solve(X.T @ X, X.T @ y[1:])[0])
    return np.mean(estimates)
""",
    {
        "through the filter too": "lfilter([1], [1, -omega], x + eta)",
        "with white noise": "lfilter([1], [1, -omega], x) + rng.normal(size=n)",
    },
)
stated("hw5_2a", {"minus sign": "delay = -delay", "too low": "delay -= 1"})
stated("hw5_2b", {"wrong way round": "shape = shape[1], shape[0]", "too high": "shape = 2, 2"})
stated(
    "hw5_2c",
    {
        "the first weight": "long_run, long_run_se = mine.params.delta0, mine.bse.delta0",
        "use gain_se": "long_run_se = mine.bse.delta0",
    },
)
wrong(
    "hw5_3a",
    "held = lambda *X, **trend: sm.tsa.ARIMA(sales.values[3:], *X, (0, 1, 1), **trend).fit()\nSLIP",
    {
        "only the first effect": "gain_ols = analyst.params.lead_lag3",
        "no drift": "llf_held = held(columns).llf",
        "no start-up column": "llf_held = held(v, trend='t').llf",
    },
)
wrong(
    "hw5_3b",
    "w, t = joint.params.omega1, joint.params.ma1\na, b = t - w, -t * w\nrho_implied = SLIP",
    {
        "MA(1) alone": "t / (1 + t * t)",
        "second term": "a / (1 + a * a + b * b)",
        "autocovariance": "a + a * b",
    },
)
stated("hw5_3c", {"lag 0": "rho_found = sm.tsa.acf(analyst.resid.dropna())[0]"})

# Homework 6

wrong(
    "hw6_1a",
    """
def psi_weights(phi, theta, n):
    ar, ma = np.r_[1, -np.array(phi)], np.r_[1, theta]
    return sm.tsa.ArmaProcess(SLIP
""",
    {
        "are reversed": "ar, np.r_[1, -ma[1:]]).arma2ma(n)",
        "only φ₁": "ar[:2], ma).arma2ma(n)",
        "start at ψ₁": "ar, ma).arma2ma(n + 1)[1:]",
    },
)
wrong(
    "hw6_1b",
    "forecast_se = lambda psi, sigma: [SLIP for k in range(1, len(psi) + 1)]",
    {
        "the variances": "sigma**2 * sum(psi[:k] ** 2)",
        "must be squared": "sigma * sum(psi[:k]) ** 0.5",
        "sigma as the variance": "(sigma * sum(psi[:k] ** 2)) ** 0.5",
    },
)
wrong(
    "hw6_1c",
    "rolling_rmse = lambda y, first, f: np.mean(SLIP",
    {
        "mean square error": "[(y[t] - f(y[:t])) ** 2 for t in range(first, len(y))])",
        "has seen": "[(y[t] - f(y[: t + 1])) ** 2 for t in range(first, len(y))]) ** 0.5",
        "last value": "[(y[t] - f(y[:t])) ** 2 for t in range(first, len(y) - 1)]) ** 0.5",
    },
)
wrong(
    "hw6_1d",
    "step_effect = lambda n, start, d, w: [SLIP if t >= start else 0 for t in range(n)]",
    {
        "a pulse": "d * w ** (t - start)",
        "one period late": "d * (1 - w ** (t - start)) / (1 - w)",
        "final level": "d / (1 - w)",
    },
)
wrong(
    "hw6_1e",
    """
def forecast_coverage(phi, n, horizon, repeats, rng):
    inside = []
    for z in cl.simulate_arima(n + horizon, phi, paths=repeats, seed=rng).T:
        (c, a), (rss,), *_ = np.linalg.lstsq(np.c_[np.ones(n - 1), z[: n - 1]], z[1:n])
        sigma, powers = np.sqrt(rss / (n - 3)), a ** np.arange(horizon)
        miss = abs(z[-1] - c * powers.sum() - a**horizon * z[n - 1])
        inside.append(SLIP)
    return np.mean(inside)
""",
    {
        "at every horizon": "miss < 1.96 * sigma",
        "outside the interval": "miss > 1.96 * sigma * np.linalg.norm(powers)",
    },
)
wrong(
    "hw6_2a",
    "p, P, Q = orders\norders = SLIP",
    {"are swapped": "p, Q, P", "p is too low": "p - 1, P, Q"},
)
wrong(
    "hw6_2b",
    "fit = SLIP\neffect, effect_se = fit.params.policy, fit.bse.policy",
    {
        "That is OLS": "sm.OLS(data.y, sm.add_constant(data.policy)).fit()",
        "seasonal part": "cl.arima_errors(data.y, data.policy, (orders[0], 0, 0))",
    },
)
wrong(
    "hw6_2c",
    "row = mine.forecast(SLIP\nmean_18, se_18 = row['mean'], row['se']",
    {"keeps the policy": "np.ones(18)).iloc[17]", "first of the 18": "np.zeros(18)).iloc[0]"},
)
wrong(
    "hw6_3a",
    "ruling = SLIP\nruling_effect, ruling_se = ruling.params.decision, ruling.bse.decision",
    {
        "default standard error": "ruling.model.fit()",
        "That is OLS": "sm.tsa.ARIMA(imports, inputs).fit(cov_type='approx')",
        "should hold a fitted ARIMA": "cl.arima_errors(imports, inputs, (2, 0, 0))",
    },
)
wrong(
    "hw6_3b",
    "actual = imports['1984-11':'1985-04']\nshortfall = SLIP",
    {
        "adds up medians": "np.exp(ahead['mean']).sum() - np.exp(actual).sum()",
        "in logs": "ahead['mean'].sum() - actual.sum()",
    },
)
wrong(
    "hw6_3c",
    "more_negative = SLIP",
    {"above the true one": "76 - more_negative", "not their number": "more_negative / 76"},
)
wrong(
    "hw6_3c",
    """
more_negative = 0
for start in range(76):
    X = inputs.assign(decision=[float(start <= t < start + 6) for t in range(131)])
    more_negative += SLIP
""",
    {"large rises": "abs(cl.arima_errors(imports, X, (2, 0, 0)).params.decision) > -ruling_effect"},
)
