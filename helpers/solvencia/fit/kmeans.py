"""Trimmed k-means, which scikit-learn lacks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.cluster.vq import vq

from solvencia.errors import FitError, InputError, check_range, check_whole
from solvencia.loss.counts import Seed

_SAMPLE = 4000
_REFINED = 3
_MOST_STEPS = 300


@dataclass(frozen=True)
class TrimmedKMeans:
    """Groups numbered from the largest; a trimmed point has the label -1."""

    labels: np.ndarray
    centers: np.ndarray
    #: The mean squared distance of the kept points from their centres.
    criterion: float

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The nearest centre to each point, trimmed or not."""
        return vq(np.asarray(X, dtype=float), self.centers)[0]


def trimmed_kmeans(
    X: ArrayLike,
    k: int = 3,
    trim: float = 0.1,
    random_state: Seed = 0,
    *,
    starts: int = 50,
) -> TrimmedKMeans:
    """k-means that ignores the share `trim` of points farthest from any centre.

    Keeps the best of several random `starts`. The result has `labels` (-1 for a
    trimmed point), `centers`, `criterion` and `predict`.

    Examples
    --------
    >>> points = [[0], [1], [2], [10], [11], [500]]
    >>> trimmed_kmeans(points, k=2, trim=0.2).labels.tolist()
    [0, 0, 0, 1, 1, -1]
    """
    try:
        points = np.asarray(X, dtype=float)
    except (TypeError, ValueError):
        raise InputError("X must hold only numbers") from None
    points = points[:, None] if points.ndim == 1 else points
    if points.ndim != 2 or not points.size or not np.isfinite(points).all():
        raise InputError("X must be a table of finite numbers with no missing values")
    trim = check_range("trim", trim, at_least=0, below=1)
    k = check_whole("k", k, at_least=1, at_most=_kept(len(points), trim))
    rng = np.random.default_rng(random_state)
    # Distances are computed from dot products, which lose digits far from zero.
    origin = np.median(points, axis=0)
    points = sample = points - origin
    if len(points) > max(_SAMPLE, 100 * k):
        sample = rng.choice(points, max(_SAMPLE, 100 * k), replace=False)
    distinct = np.unique(sample, axis=0)
    if len(distinct) < k:
        raise FitError(f"k is {k}, but X has only {len(distinct)} different points")
    tries = [
        _concentrate(sample, rng.choice(distinct, k, replace=False), trim)
        for _ in range(check_whole("starts", starts, at_least=1))
    ]
    tries.sort(key=lambda fit: fit.criterion)
    refined = [_concentrate(points, fit.centers, trim) for fit in tries[:_REFINED]]
    best = min(refined, key=lambda fit: fit.criterion)
    order = np.argsort(
        -np.bincount(best.labels + 1, minlength=k + 1)[1:], kind="stable"
    )
    labels = np.append(np.argsort(order), -1)[best.labels]
    return TrimmedKMeans(labels, best.centers[order] + origin, best.criterion)


def _kept(size: int, trim: float) -> int:
    return size - int(size * trim + 1e-9)


def _concentrate(points: np.ndarray, centers: np.ndarray, trim: float) -> TrimmedKMeans:
    """Assign, trim and re-centre until the criterion stops falling."""
    kept, criterion = _kept(len(points), trim), np.inf
    for _ in range(_MOST_STEPS):
        nearest, distances = vq(points, centers, check_finite=False)
        rows = np.argpartition(distances, kept - 1)[:kept]
        before, criterion = criterion, float(np.mean(distances[rows] ** 2))
        if criterion >= before * (1 - 1e-10):
            break
        shape = (len(centers), len(points))
        members = sparse.coo_array((np.ones(kept), (nearest[rows], rows)), shape)
        sizes = np.bincount(nearest[rows], minlength=len(centers))[:, None]
        centers = np.where(sizes, members @ points / np.maximum(sizes, 1), centers)
    labels = np.full(len(points), -1)
    labels[rows] = nearest[rows]
    return TrimmedKMeans(labels, centers, criterion)
