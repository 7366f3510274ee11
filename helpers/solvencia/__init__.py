"""Non-life insurance solvency: from a claims file to a margin."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `solvencia --help` does not wait for scipy.
_MODULES = {
    "errors": ["AccuracyWarning", "FitError", "InputError"],
    "paths": ["data_path"],
    "read.claims": ["read_claims"],
    "read.index": ["read_index"],
    "read.cer": ["cer"],
    "indexing": ["adjust"],
    "loss.counts": [
        "NegativeBinomial",
        "NeymanA",
        "Poisson",
        "PoissonBinomial",
        "PoissonPascal",
    ],
    "loss.aggregate": ["AggregateLoss"],
    "loss.approximations": [
        "normal_power_quantile",
        "normal_power_sf",
        "translated_gamma",
    ],
    "fit.counts": ["fit_counts", "rank_counts"],
    "fit.severity": ["fit_severity"],
    "fit.splice": ["fit_spliced", "splice"],
    "fit.kmeans": ["trimmed_kmeans"],
    "fit.empirical": ["summarise_claims"],
    "fit.factors": ["factor_encoder", "screen_factors"],
    "fit.groups": ["choose_k", "confirm_groups", "curve_shapes", "monthly_curves"],
    "synthetic": ["synthetic_fleet"],
    "report.solvency": ["solvency_report"],
    "margin.one_year": ["affordable_priority", "margins"],
    "margin.rules": [
        "campagne_margin",
        "eec_margin",
        "proportional_margin",
        "retention_ratio",
        "ssn_life_capital",
        "ssn_minimum_capital",
    ],
    "margin.survival": ["required_loading", "required_reserve", "survival_probability"],
    "margin.multi_year": ["MultiYearModel"],
}
_HOME = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'solvencia' has no attribute {name!r}")
    return getattr(import_module(f"solvencia.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
