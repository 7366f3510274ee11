"""A margin that earns interest while the portfolio grows and claims inflate."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from solvencia.errors import InputError, check_range, check_whole
from solvencia.loss.approximations import normal_power_sf, translated_gamma
from solvencia.loss.counts import NegativeBinomial, Seed
from solvencia.margin.deficit import Year, smallest_reserve, survival_curve
from solvencia.margin.survival import survival_target


@dataclass(frozen=True)
class MultiYearModel:
    """U(t) = U(t-1)·(1 + interest) + loaded premium + interest on reserves - claims.

    Parameters
    ----------
    counts
        The first year's negative binomial count. Its size δ stays fixed as it grows.
    claim_moments
        The first three raw moments of one claim in the first year.
    initial_margin
        U(0).
    loading, interest, growth, inflation
        Yearly rates, such as 0.05.
    premium_lag
        The years by which premiums trail inflation.
    reserve_ratio
        Technical reserves as a multiple of the year before's pure premium.
    first_premium
        The first pure premium, if not the lagged mean claims.
    new_portfolio
        True if there is no year 0 whose reserves earn interest in year 1.
    conventions
        Departures from the consistent model. `MultiYearModel.ARONICA` names all
        three and reproduces the print. `linear-inflation` inflates every moment of
        a claim like its mean when computing a year's deviation and skewness.
        `one-year-skewness` gives the accumulated claims the last year's skewness.
        `claims-from-premium` takes mean claims from the premium in E(U).

    Examples
    --------
    >>> model = MultiYearModel(
    ...     NegativeBinomial(17796, 6402829), (0.039, 0.061, 1.106), 1000,
    ...     loading=0.05, interest=0.07, growth=0.10, inflation=0.08,
    ...     premium_lag=2, reserve_ratio=1.5,
    ... )
    >>> print(f"{model.ruin_probability(5):.4f}")
    0.0009
    """

    ARONICA: ClassVar = ("linear-inflation", "one-year-skewness", "claims-from-premium")

    counts: NegativeBinomial
    claim_moments: tuple[float, float, float]
    initial_margin: float
    loading: float = 0.0
    interest: float = 0.0
    growth: float = 0.0
    inflation: float = 0.0
    premium_lag: float = 0.0
    reserve_ratio: float = 0.0
    first_premium: float | None = None
    new_portfolio: bool = False
    conventions: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.counts, NegativeBinomial):
            raise InputError("counts must be a NegativeBinomial")
        for name in ("loading", "interest", "growth", "inflation"):
            check_range(name, getattr(self, name), above=-1)
        for name in ("initial_margin", "premium_lag", "reserve_ratio"):
            check_range(name, getattr(self, name), at_least=0)
        if self.first_premium is not None:
            check_range("first_premium", self.first_premium, above=0)
        m1, m2, m3 = (
            check_range("claim_moments", m, above=0) for m in self.claim_moments
        )
        if min(m2 / m1**2, m1 * m3 / m2**2) < 1 - 1e-12:
            raise InputError(
                "claim_moments are not the raw moments of a positive amount"
            )
        if unknown := set(self.conventions) - set(self.ARONICA):
            raise InputError(f"conventions must be among {self.ARONICA}, not {unknown}")

    def years(self, horizon: int) -> pd.DataFrame:
        """Each year's moments, of claims and of the margin, and P(U < 0).

        Sums are taken term by term, so no rate needs to differ from another.
        """
        t = np.arange(1, check_whole("horizon", horizon, at_least=1, at_most=200) + 1)
        prices, interest = (1 + self.inflation) ** (t - 1), 1 + self.interest
        count = self.counts.mean() * (1 + self.growth) ** (t - 1)
        consistent = [m * prices**k for k, m in enumerate(self.claim_moments, 1)]
        shown = consistent
        if "linear-inflation" in self.conventions:
            shown = [m * prices for m in self.claim_moments]
        mean, variance, third = self._cumulants(count, *shown)

        lag = (1 + self.inflation) ** self.premium_lag
        premium = mean / mean[0] * (self.first_premium or mean[0] / lag)
        earlier = premium / ((1 + self.growth) * (1 + self.inflation))
        earlier[0] *= not self.new_portfolio
        income = (
            premium * (1 + self.loading) + self.reserve_ratio * self.interest * earlier
        )
        outgo = premium * lag if "claims-from-premium" in self.conventions else mean

        carried = np.tril(interest ** np.subtract.outer(t, t).astype(float))
        margin = self.initial_margin * interest**t + carried @ (income - outgo)
        margin_sd = np.sqrt(carried**2 @ self._cumulants(count, *consistent)[1])
        skewness = third / variance**1.5
        accumulated = carried**3 @ third / (carried**2 @ variance) ** 1.5
        if "one-year-skewness" in self.conventions:
            accumulated = skewness
        columns = {
            "count": count,
            "m1": shown[0],
            "m2": shown[1],
            "m3": shown[2],
            "premium": premium,
            "income": income,
            "claims_mean": mean,
            "claims_sd": np.sqrt(variance),
            "claims_skewness": skewness,
            "margin_mean": margin,
            "margin_sd": margin_sd,
            "accumulated_skewness": accumulated,
            "negative": normal_power_sf(margin, 0, margin_sd, accumulated),
        }
        return pd.DataFrame(columns, index=pd.Index(t, name="year"))

    def _cumulants(self, count: Any, m1: Any, m2: Any, m3: Any) -> tuple[Any, Any, Any]:
        mean, size = count * m1, self.counts.size
        third = count * m3 + 3 * mean * count * m2 / size + 2 * mean**3 / size**2
        return mean, count * m2 + mean**2 / size, third

    def ruin_bounds(self, horizon: int) -> tuple[float, float]:
        """The largest yearly P(U < 0) and their sum, by the Normal Power method."""
        negative = self.years(horizon)["negative"]
        return float(negative.max()), min(float(negative.sum()), 1.0)

    def _discounted(self, horizon: int) -> list[Year]:
        if self.conventions:
            raise InputError(
                "conventions describe no one process, so they give only bounds"
            )
        table = self.years(horizon)
        discount = (1 + self.interest) ** -table.index.to_numpy(float)
        columns = table[["claims_mean", "claims_sd", "claims_skewness", "income"]]
        return [
            Year(translated_gamma(v * mean, v * sd, skewness), v * income)
            for v, (mean, sd, skewness, income) in zip(
                discount, columns.values, strict=True
            )
        ]

    def ruin_probability(self, horizon: int) -> float:
        """P(U < 0 at some year end), with translated-gamma claims each year."""
        curve = survival_curve(self._discounted(horizon), self.initial_margin)
        return 1 - float(np.interp(self.initial_margin, *curve))

    def required_margin(self, horizon: int, ruin: float) -> float:
        """The smallest initial margin whose ruin probability is `ruin` or less."""
        return smallest_reserve(self._discounted(horizon), survival_target(ruin))

    def paths(self, horizon: int, size: int, random_state: Seed = None) -> np.ndarray:
        """Simulated margins: one row for each path, and columns for years 0, 1, …"""
        rng, size = np.random.default_rng(random_state), check_whole("size", size)
        gains = [y.premium - y.loss.rvs(size, rng) for y in self._discounted(horizon)]
        today = np.cumsum([np.full(size, float(self.initial_margin)), *gains], axis=0)
        return today.T * (1 + self.interest) ** np.arange(horizon + 1)
