"""The one-year solvency margin: a quantile of the loss less the loaded premium."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize

from solvencia.errors import InputError, check_probability, check_range, check_whole
from solvencia.loss.aggregate import AggregateLoss
from solvencia.loss.approximations import normal_power_quantile, translated_gamma
from solvencia.loss.counts import Counts

METHODS = ("exact", "normal", "normal-power", "translated-gamma", "simulation")


def margins(
    loss: AggregateLoss,
    solvency: float = 0.99,
    loadings: Sequence[float] = (0.0,),
    methods: Sequence[str] = ("exact",),
    *,
    years: int = 5000,
    random_state: int = 0,
) -> pd.DataFrame:
    """The minimum solvency margin for each method and safety loading.

    `methods` are among `exact`, `normal`, `normal-power`, `translated-gamma` and
    `simulation` (of `years` years). Only the quantile depends on the method. A
    negative margin means that the loaded premium alone is enough.

    Examples
    --------
    >>> import solvencia as sv
    >>> from scipy import stats
    >>> loss = sv.AggregateLoss(sv.Poisson(mean=100), stats.expon())
    >>> sv.margins(loss, 0.99, [0.02], ["exact", "normal"]).round(2)
       method  loading  pure_premium  quantile  margin
    0   exact     0.02         100.0    135.07   33.07
    1  normal     0.02         100.0    132.90   30.90
    """
    check_probability("solvency", solvency)
    premium = loss.mean()
    if premium == np.inf:
        raise InputError("loss has no finite mean, so no premium: give it a limit")
    rows = []
    for method in methods:
        quantile = _quantile(loss, solvency, method, years, random_state)
        for loading in loadings:
            loaded = premium * (1 + check_range("loading", loading, above=-1))
            rows.append((method, loading, premium, quantile, quantile - loaded))
    columns = ["method", "loading", "pure_premium", "quantile", "margin"]
    return pd.DataFrame(rows, columns=columns)


def _quantile(
    loss: AggregateLoss, q: float, method: str, years: int, seed: int
) -> float:
    if method == "exact":
        return loss.ppf(q)
    if method == "simulation":
        simulated = loss.rvs(check_whole("years", years, at_least=1), seed)
        return float(np.quantile(simulated, q))
    if method not in METHODS:
        raise InputError(f"methods must be among {', '.join(METHODS)}, not {method!r}")
    skewness = 0.0 if method == "normal" else loss.skewness()
    if not np.isfinite(loss.std() + skewness):
        raise InputError(f"the {method} method needs moments that this loss lacks")
    if method == "translated-gamma":
        return float(translated_gamma(loss.mean(), loss.std(), skewness).ppf(q))
    return normal_power_quantile(q, loss.mean(), loss.std(), skewness)


def affordable_priority(
    counts: Counts,
    severity: Any,
    capital: float,
    solvency: float = 0.997,
    loading: float = 0.0,
) -> float:
    """The largest excess-of-loss priority whose exact margin `capital` covers.

    Returns `inf` if the capital is enough with no reinsurance. The reinsurer is
    taken to charge the same loading as the insurer.

    Examples
    --------
    >>> import solvencia as sv
    >>> from scipy import stats
    >>> counts = sv.NegativeBinomial(mean=97, variance=310.84)
    >>> round(affordable_priority(counts, stats.lognorm(1.339, scale=0.21), 28), 1)
    2.0
    """
    check_range("capital", capital, above=0)

    def shortfall(priority: float) -> float:
        loss = AggregateLoss(counts, severity, priority)
        return margins(loss, solvency, [loading])["margin"].iloc[0] - capital

    finite_mean = AggregateLoss(counts, severity).mean() < np.inf
    if finite_mean and shortfall(np.inf) <= 0:
        return np.inf
    high = capital / (1 + counts.mean() + 10 * counts.std())
    while shortfall(high) > 0:
        high /= 2
    for _ in range(100):
        high *= 2
        if shortfall(high) > 0:
            return optimize.brentq(shortfall, high / 2, high, xtol=1e-7 * high)
    return np.inf
