"""Restates claims in the money of one date."""

import datetime as dt

import pandas as pd

from solvencia.errors import InputError, check_whole
from solvencia.messages import note

# Long enough for a weekend between public holidays.
_LONGEST_GAP = pd.Timedelta(days=7)


def adjust(
    claims: pd.DataFrame,
    index: pd.Series,
    lag: int = 0,
    valuation_date: str | dt.date | None = None,
) -> pd.DataFrame:
    """Multiply each amount by index(valuation date) / index(its date + `lag` days).

    Returns `claims` with the columns `index_date`, `factor` and `adjusted`. The
    valuation date defaults to the last claim's date plus the lag. A monthly index
    holds for its whole month. A date that the index lacks is an error: nothing is
    extrapolated.

    Examples
    --------
    >>> import solvencia as sv
    >>> claims = pd.DataFrame({"date": [pd.Timestamp("2023-01-02")], "amount": [100]})
    >>> adjusted = adjust(claims, sv.cer(), lag=45, valuation_date="2024-02-12")
    >>> print(adjusted["adjusted"].round().tolist())
    [304.0]
    """
    lag = check_whole("lag", lag, at_least=-3650, at_most=3650)
    dates = claims["date"].dt.normalize() + pd.Timedelta(days=lag)
    if dates.isna().any() or not len(dates):
        raise InputError("claims must have at least one row, and a date in every row")
    valuation = dates.max() if valuation_date is None else as_date(valuation_date)
    needed = pd.DatetimeIndex(dates.unique()).union([valuation])

    index = index.dropna().sort_index()
    months = index.index.to_period("M")
    monthly = len(index) > 1 and months.is_unique
    if monthly:
        levels = index.set_axis(months).reindex(needed.to_period("M")).set_axis(needed)
        first, last = months[0].start_time, months[-1].end_time.normalize()
    else:
        first, last = index.index[0], index.index[-1]
        levels = index.reindex(needed, method="ffill", tolerance=_LONGEST_GAP)
    missing = needed[levels.isna() | (needed > last)]
    if len(missing):
        span = f"{missing[0]:%Y-%m-%d}"
        if len(missing) > 1:
            span = f"{len(missing)} dates from {span} to {missing[-1]:%Y-%m-%d}"
        remedy = "extend the index file"
        if index.name == "cer":
            remedy = (
                "pass the central bank's file with --index, or for later dates add rows "
                "to data/cpi-monthly.csv (or to a copy of it named with --cer-rates)"
            )
        raise InputError(
            f"the index runs from {first:%Y-%m-%d} to {last:%Y-%m-%d} and has no value "
            f"for {span} (claim dates plus {lag} days, and the valuation date "
            f"{valuation:%Y-%m-%d}). Change the lag or the valuation date, or {remedy}"
        )

    factor = levels[valuation] / levels.reindex(dates).to_numpy()
    adjusted = claims.assign(
        index_date=dates, factor=factor, adjusted=claims["amount"] * factor
    )
    notes = [note("index_monthly")] if monthly else []
    if not monthly and (carried := len(needed.difference(index.index))):
        notes.append(note("index_carried", count=carried))
    adjusted.attrs = {"valuation_date": valuation.date(), "notes": notes}
    return adjusted


def as_date(value: str | dt.date) -> pd.Timestamp:
    """Only ISO text is accepted, since 12/02/2024 reads two ways."""
    try:
        date = value if isinstance(value, dt.date) else dt.date.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError(
            f"valuation_date must be like 2024-02-12, not {value!r}"
        ) from None
    return pd.Timestamp(date).normalize()
