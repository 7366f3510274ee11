"""The fitted counts and claim sizes that a report ranks."""

import warnings
from collections import Counter
from typing import Any

import numpy as np

from solvencia.errors import AccuracyWarning, FitError
from solvencia.fit.counts import fit_counts
from solvencia.fit.severity import FAMILIES, SeverityFit, fit_severity

MOST_FITTED_ONE_BY_ONE = 50_000
_CLASSES = 2000
_FEWEST_MONTHS = 6


def fit_severities(amounts: np.ndarray) -> tuple[list[SeverityFit], list[str]]:
    """The fits by AIC, and the families that have none."""
    data, frequencies = amounts, None
    if len(amounts) > MOST_FITTED_ONE_BY_ONE:
        inner = np.unique(np.geomspace(amounts.min(), amounts.max(), _CLASSES))
        data = np.concatenate([[0], inner[:-1], [inner[-1] * 1.01]])
        frequencies = np.histogram(amounts, data)[0]
    fits, failed = [], []
    for family in FAMILIES:
        try:
            fits.append(fit_severity(data, family, frequencies=frequencies))
        except FitError:
            failed.append(family)
    return sorted(fits, key=lambda fit: fit.aic), failed


def severity_rows(fits: list[SeverityFit], amounts: np.ndarray) -> list[dict[str, Any]]:
    """The claims themselves come first: no distribution is closer to them."""
    itself = {
        "family": "empirical",
        "mean": amounts.mean(),
        "sd": amounts.std(),
        "ks": 0.0,
    }
    rows: list[dict[str, Any]] = [
        itself | dict.fromkeys(["anderson_darling", "aic"]) | {"parameters": {}}
    ]
    for fit in fits:
        with np.errstate(all="ignore"):
            moments = np.array([fit.distribution.mean(), fit.distribution.std()])
        # scipy gives nan for some moments that are infinite.
        mean, sd = np.where(np.isnan(moments), np.inf, moments)
        distances = {
            "ks": fit.ks,
            "anderson_darling": fit.anderson_darling,
            "aic": fit.aic,
        }
        row = {"family": fit.family, "mean": mean, "sd": sd, **distances}
        rows.append(row | {"parameters": fit.parameters})
    return rows


def monthly_count_rows(results: dict[str, Any]) -> list[dict[str, Any]]:
    """Poisson and negative binomial fits to the counts of whole months, by AIC."""
    counts = [month["count"] for month in results["monthly"]]
    first, last = results["read"]["first_date"], results["read"]["last_date"]
    counts = counts[first.day > 4 : len(counts) - (last.day < 27)]
    if len(counts) < _FEWEST_MONTHS or not any(counts):
        return []
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        # A negative binomial that ends as a Poisson shows in its variance.
        fits = [
            fit_counts(Counter(counts), name)
            for name in ("poisson", "negative-binomial")
        ]
    return [
        {
            "family": fit.family,
            "mean": fit.distribution.mean(),
            "variance": fit.distribution.var(),
            "loglik": fit.loglik,
            "aic": fit.aic,
        }
        for fit in sorted(fits, key=lambda fit: fit.aic)
    ]
