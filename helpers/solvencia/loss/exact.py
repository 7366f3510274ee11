"""Chooses windows and steps for the lattice, and measures the error of each answer."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from solvencia.loss.counts import Counts
from solvencia.loss.lattice import Lattice, lowest_loss
from solvencia.loss.payment import Payment

QUANTILE_TOLERANCE = 1e-4
PROBABILITY_TOLERANCE = 1e-6
_FIRST_CELLS = 2**11
_MOST_CELLS = 2**20
_MOST_CELLS_ON_SPAN = 2**18

Estimates = tuple[np.ndarray, np.ndarray]


class ExactLoss:
    """Window `w` runs from the lowest plausible loss up by `base` × 2^w."""

    def __init__(self, counts: Counts, payment: Payment) -> None:
        self._counts, self._payment = counts, payment
        self.no_loss = float(np.exp(counts.log_pgf(-payment.paid)))
        claims = counts.mean()
        cap = payment.exceeded(payment.paid / (2 + claims * payment.paid))
        capped_mean = -cap * payment.laplace(np.array([1 / cap]))[0]
        typical = max(claims * capped_mean, payment.unit)
        self._start = bulk = 0.0
        if self.no_loss < 1e-14:
            self._start, bulk = lowest_loss(counts, payment, typical)
        # A base that is a multiple of the atoms' span puts them on the lattice.
        self._base = payment.span or payment.unit
        self._narrowest, self._ordinary = -1000, 2 * typical
        if self._start:
            self._ordinary = 1.4 * bulk
            self._narrowest = int(self._window(np.array(self._start + self._ordinary)))
        # Adding up n claims widens every feature of their distribution √n times.
        fewest = (claims - 5 * counts.std()) * (
            payment.paid - payment.atom_masses.sum()
        )
        self._grain = payment.grain * max(fewest, 1) ** 0.5
        self._lattice = lru_cache(maxsize=16)(self._build)

    def __reduce__(self) -> tuple[type, tuple[Counts, Payment]]:
        # The cache of lattices cannot be pickled.
        return ExactLoss, (self._counts, self._payment)

    def _window(self, x: np.ndarray) -> np.ndarray:
        with np.errstate(divide="ignore"):
            octave = np.log2(np.maximum(x - self._start, 0) / self._base)
        return np.ceil(octave.clip(self._narrowest, 1000)).astype(int)

    def _width(self, window: int) -> float:
        return self._base * 2.0**window

    def _build(self, window: int, cells: int) -> Lattice:
        step = self._width(window) / cells
        return Lattice(self._counts, self._payment, self._start, step, cells)

    def _on_span(self, window: int) -> bool:
        """Whether a lattice can hold every possible loss of this window exactly."""
        payment = self._payment
        discrete = payment.span and not payment.grain
        return bool(discrete) and 2.0**window <= _MOST_CELLS_ON_SPAN

    def _converge(
        self,
        window: int,
        ask: Callable[[Lattice], Estimates],
        aim: Callable[[np.ndarray], np.ndarray | float],
        smallest_loss: float,
    ) -> Estimates:
        """Halve the step until two lattices agree within `aim` of the answer."""
        if self._on_span(window):
            return ask(self._lattice(window, max(2 ** max(window, 0), 64)))
        # Two lattices that both step over a feature could agree and be wrong.
        step = max(self._grain, QUANTILE_TOLERANCE * smallest_loss / 8)
        cells = 2 * _FIRST_CELLS
        while cells * step < self._width(window) and cells < _MOST_CELLS:
            cells *= 2
        coarse, _ = ask(self._lattice(window, cells // 2))
        while True:
            fine, unseen = ask(self._lattice(window, cells))
            with np.errstate(invalid="ignore"):
                error = np.nan_to_num(abs(fine - coarse), nan=np.inf) + unseen
            if cells == _MOST_CELLS or np.all(error <= aim(fine)):
                return fine, error
            coarse, cells = fine, 2 * cells

    def _locate(self, q: float) -> int:
        """The narrowest window that holds the quantile with room to spare."""
        big_claim = self._payment.exceeded((1 - q) / self._counts.mean())
        window = int(self._window(np.array(self._start + self._ordinary + big_claim)))
        too_narrow = self._narrowest - 1
        for _ in range(200):
            x = self._lattice(window, _FIRST_CELLS).ppf(np.array([q]))[0]
            filled = (x - self._start) / self._width(window)
            if filled > 0.97:
                too_narrow, window = window, window + 1
            elif filled < 0.2 and window - 1 > too_narrow:
                shrink = int(np.log2(0.8 / max(filled, 1 / _FIRST_CELLS)))
                window = max(window - shrink, too_narrow + 1)
            else:
                break
        return window

    def ppf(self, q: np.ndarray) -> Estimates:
        """Quantiles at levels strictly between P(S = 0) and 1, and their errors."""
        values, errors = np.empty_like(q), np.empty_like(q)
        pending = np.argsort(q)[::-1]
        while len(pending):
            window = self._locate(q[pending[0]])
            rough = self._lattice(window, _FIRST_CELLS).ppf(q[pending])
            here = (rough - self._start >= 0.2 * self._width(window)) | (
                window <= self._narrowest
            )
            here[0] = True
            chosen, pending = pending[here], pending[~here]
            values[chosen], errors[chosen] = self._quantiles(
                window, q[chosen], rough[here].min()
            )
        return values, errors + self._payment.error * values

    def _quantiles(self, window: int, q: np.ndarray, smallest: float) -> Estimates:
        def ask(lattice: Lattice) -> Estimates:
            blurred = not self._on_span(window) and lattice.step > self._grain
            x = lattice.ppf(q)
            noise = lattice.noise(lattice.points[-1])
            with np.errstate(invalid="ignore"):
                doubt = (lattice.ppf(q + noise) - lattice.ppf(q - noise)) / 2
            return x, np.nan_to_num(doubt, nan=np.inf) + blurred * lattice.step

        return self._converge(
            window, ask, lambda x: QUANTILE_TOLERANCE / 4 * x, smallest
        )

    def cdf(self, x: np.ndarray) -> Estimates:
        """P(S ≤ x) for finite x > 0, and its errors."""

        def ask(lattice: Lattice, x: np.ndarray) -> Estimates:
            value = lattice.cdf(x)
            unseen = np.full_like(x, lattice.noise(lattice.points[-1]))
            span = self._payment.span or 0
            if lattice.step > max(self._grain, span):
                # An atom off the lattice keeps its mass in a narrower interval,
                # where a density would lose half.
                near, far = (
                    lattice.cdf(x + k * lattice.step)
                    - lattice.cdf(x - k * lattice.step)
                    for k in (2, 4)
                )
                unseen += abs(2 * near - far)
            return value, unseen

        return self._at_losses(x, ask, lambda _: PROBABILITY_TOLERANCE / 3)

    def stop_loss(self, x: np.ndarray, mean: float) -> Estimates:
        """E[(S - x)+] for finite x > 0, and its errors."""

        def ask(lattice: Lattice, x: np.ndarray) -> Estimates:
            noise = lattice.noise(lattice.points[-1]) * np.maximum(x - self._start, 0)
            value = np.maximum(mean - x + lattice.shortfall(x), 0)
            return value, noise / 10 + (1e-12 + self._payment.error) * mean

        floor = 1e-9 * mean
        return self._at_losses(x, ask, lambda v: QUANTILE_TOLERANCE / 4 * v + floor)

    def _at_losses(
        self,
        x: np.ndarray,
        ask: Callable[..., Estimates],
        aim: Callable[[np.ndarray], np.ndarray | float],
    ) -> Estimates:
        values, errors = np.empty_like(x), np.empty_like(x)
        windows = self._window(x)
        for window in np.unique(windows):
            here = windows == window
            smallest = max(x[here].min(), self._start)
            values[here], errors[here] = self._converge(
                int(window), partial(ask, x=x[here]), aim, smallest
            )
        return values, errors
