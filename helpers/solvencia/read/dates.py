"""Reads a column of dates, settling the order of day and month from the whole column."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd
from babel.dates import get_day_names, get_month_names

from solvencia.read.cells import CellError, fold, is_blank, quoted

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = {"set": 9, "setiembre": 9, "sept": 9} | {
    fold(name)[:length]: number
    for language in ("en", "es")
    for number, name in get_month_names("wide", locale=language).items()
    for length in (3, 99)
}
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th"} | {
    fold(name)[:length]
    for language in ("en", "es")
    for name in get_day_names("wide", locale=language).values()
    for length in (3, 99)
} - set(_MONTHS)
_TIME = r"[t ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.? ?m\.?)? ?(z|utc|[-+]\d\d:?(\d\d)?)?$"
_SERIAL_ZERO = dt.date(1899, 12, 30)
# From 1954 to 2119: any other number is more likely an amount or a code.
_SERIALS = range(20_000, 80_000)


def looks_like_date(cell: Any, months: bool = False) -> bool:
    return any(_read(cell, order, months) for order in ORDERS)


def parse_dates(cells: pd.Series, order: str | None, months: bool = False) -> pd.Series:
    """The calendar days. With `months`, a month alone stands for its first day."""
    if (blank := is_blank(cells)).any():
        raise CellError(blank.idxmax(), "the date is missing")
    if pd.api.types.is_datetime64_any_dtype(cells):
        return cells.dt.tz_localize(None).dt.normalize().astype("datetime64[us]")
    # Without their times, even millions of cells hold few distinct values.
    days = cells
    if isinstance(cells.dtype, pd.StringDtype):
        days = cells.str.replace(f"(?i){_TIME}", "", regex=True)
    codes, distinct = pd.factorize(days)
    readings = {
        o: np.array(
            [_read(cell, o, months) for cell in distinct], dtype="datetime64[D]"
        )
        for o in ([order] if order else ORDERS)
    }
    best = min(readings.values(), key=lambda read: np.isnat(read)[codes].sum())
    if np.isnat(best).any():
        row = cells.index[np.isnat(best)[codes].argmax()]
        other = looks_like_date(cells[row], months)
        why = " in the order of the other rows (see --date-order)" if other else ""
        raise CellError(row, f"{quoted(cells[row])} is not a date{why}")
    for name, rival in readings.items():
        if np.isnat(rival).any() or (rival == best).all():
            continue
        # Most two-digit years also read year first, but then scatter over decades.
        if name != "ymd" or np.ptp(rival) < np.ptp(best):
            first = (rival != best).argmax()
            row = cells.index[(codes == first).argmax()]
            raise CellError(
                row,
                f"{quoted(cells[row])} reads as {best[first]} or as {rival[first]}, and "
                "no other cell settles it; use --date-order dmy, mdy or ymd",
            )
    return pd.Series(best[codes].astype("datetime64[us]"), index=cells.index)


def _read(cell: Any, order: str, months: bool) -> dt.date | None:
    if isinstance(cell, dt.date):
        return dt.date(cell.year, cell.month, cell.day) if cell.year >= 1901 else None
    text = re.sub(_TIME, "", fold(cell))
    if number := re.fullmatch(r"(\d{5,8})([.,]\d+)?", text):
        digits = number[1]
        if int(digits) in _SERIALS:
            return _SERIAL_ZERO + dt.timedelta(int(digits))
        text = f"{digits[:4]} {digits[4:6]} {digits[6:]}"
        if len(digits) % 2 or (number[2] or ".")[1:].strip("0"):
            return None
    elif not re.fullmatch(r"[a-z\d][a-z\d /.,-]*", text) or re.fullmatch(
        r"\d+[.,]\d+", text
    ):
        return None
    parts = [p for p in re.findall(r"\d+|[a-z]+", text) if p not in _FILLERS]
    if len(parts) == 2 and months:
        year_first = len(parts[0]) == 4 and parts[0].isdigit()
        if not year_first and parts[0].isdigit() and len(parts[1]) != 4:
            return None
        year, month = parts if year_first else parts[::-1]
        return _date(year, month, "1")
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0] in _MONTHS:
        order = "mdy"
    elif parts[1] in _MONTHS:
        order = "dmy"
    return _date(*(parts[order.index(letter)] for letter in "ymd"))


def _date(year: str, month: str, day: str) -> dt.date | None:
    try:
        full = int(year) + ((2000 if int(year) < 69 else 1900) if len(year) == 2 else 0)
        date = dt.date(full, _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if 1901 <= full <= 2200 else None
