"""Reads a column of numbers, settling its decimal mark from the whole column."""

from decimal import Decimal

import numpy as np
import pandas as pd

from solvencia.read.cells import CellError, as_text, is_blank, quoted

_CODES = "ARS|USD|EUR|MXN|CLP|COP|PEN|UYU|BRL|GBP|VES|BOB|PYG|CHF|CAD"
_CURRENCY = rf"(?i)(?:{_CODES}|AR|US|U|R|MX)? ?\$S?|[€£¥]|{_CODES}|Bs\.?|S/\.?|pesos"
_SPACES = "[ \u00a0\u202f\u2009'’]"


def _pattern(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}_]\d{{3}})+"
    digits = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?".replace(r"\d", "[0-9]")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def look_like_numbers(cells: pd.Series) -> pd.Series:
    return _bare(as_text(cells)).str.fullmatch(f"(?:{'|'.join(_PATTERNS.values())})")


def looks_like_number(cell: object) -> bool:
    return bool(look_like_numbers(pd.Series([cell], dtype=object)).iloc[0])


def parse_numbers(
    cells: pd.Series, decimal: str | None, whole: bool = False
) -> tuple[pd.Series, str | None]:
    """The numbers (nan for blanks), and a cell whose reading the user should be told.

    `whole` says that the column holds counts, so "1.234" cannot be a fraction.
    """
    if pd.api.types.is_numeric_dtype(cells) and not pd.api.types.is_bool_dtype(cells):
        return _finite(cells.astype(float), cells), None
    values = pd.Series(np.nan, index=cells.index)
    written = ~is_blank(cells)
    if cells.dtype == object:
        typed = cells.map(type).isin([float, int, Decimal])
        values[typed] = cells[typed].astype(float)
        written &= ~typed
    original = as_text(cells[written])
    text = _bare(original)
    fits = {mark: text.str.fullmatch(pattern) for mark, pattern in _PATTERNS.items()}
    mark = decimal or max(fits, key=lambda m: fits[m].sum())
    if not fits[mark].all():
        row = fits[mark].idxmin()
        other = fits["." if mark == "," else ","][row]
        why = f" with {mark!r} as the decimal mark (see --decimal)" if other else ""
        raise CellError(row, f"{quoted(cells[row])} is not a number{why}")
    priced = _one_currency(original[original != text])

    assumed = None
    if not decimal and all(fit.all() for fit in fits.values()):
        separated = text[text.str.contains("[.,]")]
        if len(separated):
            row = separated.index[0]
            if not (whole or priced) or separated.str.contains(",").nunique() > 1:
                raise CellError(
                    row,
                    f"{quoted(cells[row])} reads as thousands or as decimals, and no "
                    "other cell settles it; give the decimal mark with --decimal . "
                    "or --decimal ,",
                )
            # Neither money nor a count is written with three decimals.
            mark, assumed = ("," if "." in separated[row] else "."), original[row]
    text = text.str.replace("[,_]" if mark == "." else "[._]", "", regex=True)
    values[written] = (
        text.str.replace(",", ".").astype("float64[pyarrow]").astype(float)
    )
    return _finite(values, cells), assumed


def _bare(text: pd.Series) -> pd.Series:
    """Without currency, with a leading minus, and "_" for spaces between digits."""
    dressed = text.str.contains(r"[^\d.,]")
    if not dressed.any():
        return text
    bare = text[dressed]
    for pattern, replacement in [
        (_CURRENCY, ""),
        ("[−–]", "-"),
        (rf"(\d){_SPACES}(\d)", r"\1_\2"),
        (_SPACES, ""),
        (r"^\((.*)\)$", r"-\1"),
        (r"^([^-]+)-$", r"-\1"),
    ]:
        bare = bare.str.replace(pattern, replacement, regex=True)
    return text.mask(dressed, bare)


def _one_currency(text: pd.Series) -> bool:
    """Whether the cells name a currency. Naming two is an error."""
    marks = text.str.replace(rf"[-+−–().,\d]|{_SPACES}", "", regex=True).str.upper()
    marks = marks[~marks.isin(["", "E"])].drop_duplicates()
    if len(marks) > 1:
        cause = f"{marks.iloc[1]} is not the {marks.iloc[0]} of earlier rows"
        raise CellError(marks.index[1], f"{cause}; convert to one currency")
    return len(marks) == 1


def _finite(values: pd.Series, cells: pd.Series) -> pd.Series:
    if (huge := values.abs() > 1e60).any():
        raise CellError(huge.idxmax(), f"{quoted(cells[huge.idxmax()])} is too large")
    return values
