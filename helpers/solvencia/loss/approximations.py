"""Approximations to the annual loss from its mean, deviation and skewness."""

from typing import Any

import numpy as np
from scipy import stats

from solvencia.errors import check_probability, check_range


def normal_power_quantile(q: float, mean: float, sd: float, skewness: float) -> float:
    """The Normal Power quantile: the normal one, corrected for `skewness`.

    Examples
    --------
    >>> round(normal_power_quantile(0.99, mean=100, sd=10, skewness=0.3), 2)
    125.47
    """
    z = stats.norm.ppf(check_probability("q", q))
    check_range("sd", sd, at_least=0)
    return float(mean + sd * (z + check_range("skewness", skewness) / 6 * (z**2 - 1)))


def normal_power_sf(x: Any, mean: Any, sd: Any, skewness: Any) -> Any:
    """P(S > x) by the Normal Power approximation. Arguments may be arrays.

    Examples
    --------
    >>> print(f"{normal_power_sf(125.47, mean=100, sd=10, skewness=0.3):.4f}")
    0.0100
    """
    check_range("sd", np.min(sd), above=0)
    y = (np.asarray(x) - mean) / sd + np.asarray(skewness) / 6
    square = 1 + 2 / 3 * skewness * y
    # This form of the quadratic's root also holds at zero skewness.
    z = 2 * y / (1 + np.sqrt(np.maximum(square, 0)))
    return stats.norm.sf(np.where(square < 0, np.copysign(np.inf, y), z))


def translated_gamma(mean: float, sd: float, skewness: float) -> Any:
    """The frozen three-parameter gamma distribution with these three moments.

    Examples
    --------
    >>> print(f"{translated_gamma(mean=100, sd=10, skewness=0.3).ppf(0.99):.2f}")
    125.44
    """
    check_range("sd", sd, above=0)
    check_range("skewness", skewness, above=0)
    shift = check_range("mean", mean) - 2 * sd / skewness
    return stats.gamma(4 / skewness**2, loc=shift, scale=sd * skewness / 2)
