"""Finds the table in a file, and reads its columns with errors that name the row."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from solvencia.errors import InputError
from solvencia.messages import Note, note
from solvencia.read.cells import CellError, as_text, fold, is_blank, quoted
from solvencia.read.dates import ORDERS, parse_dates
from solvencia.read.numbers import parse_numbers
from solvencia.read.sources import open_sheets

_ROWS_SEARCHED = 200
_TOTAL = re.compile(r"(grand? |sub)?(total(es|s)?|suma?)\b")

RowTest = Callable[[list[Any]], bool]


@dataclass(frozen=True)
class Conventions:
    """How a file writes numbers and dates; None leaves it to the file to show."""

    decimal: str | None = None
    date_order: str | None = None
    #: Use the two above only where the file itself is ambiguous.
    only_hints: bool = False

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.date_order not in (None, *ORDERS):
            raise InputError(
                f"date_order must be dmy, mdy or ymd, not {self.date_order!r}"
            )


def words(name: Any) -> list[str]:
    """The words of a column's name, whatever its case, accents or punctuation."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"([a-z])([A-Z])", r"\1 \2", str(name))))


def mentioning(names: Sequence[Any], vocabulary: set[str]) -> list[Any]:
    """The names that contain one of these words."""
    return [name for name in names if vocabulary & set(words(name))]


def called(names: Sequence[Any], wanted: str) -> list[Any]:
    """The names that equal `wanted`: exactly if any does, else loosely."""
    exact = [name for name in names if name == wanted]
    return exact or [name for name in names if words(name) == words(wanted) != []]


@dataclass
class Table:
    """Raw cells under their header. The index holds the file's row numbers."""

    file: str
    cells: pd.DataFrame
    conventions: Conventions
    notes: list[Note]

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def error(self, row: Any, column: str, cause: str) -> InputError:
        return InputError(f"{self.file}, row {row}, column {quoted(column)}: {cause}")

    def require(self, valid: pd.Series, column: str, cause: str) -> None:
        """Raise an error for the first row that is not valid."""
        if not valid.all():
            row = valid.idxmin()
            raise self.error(
                row, column, f"{quoted(self.cells.at[row, column])} {cause}"
            )

    def choose(self, found: Sequence[str], what: str, remedy: str) -> str:
        """The one candidate for a column, or an error that says how to pick it."""
        if len(found) == 1:
            return found[0]
        problem = "more than one column could be" if found else "no column looks like"
        listed = ", ".join(map(quoted, found or self.names))
        raise InputError(f"{self.file}: {problem} {what} ({listed}); {remedy}")

    def column(self, name: str) -> str:
        """The column that the user calls `name`."""
        found = called(self.names, name)
        found += [
            n for n in self.names for f in found[:1] if n.startswith(f"{f} (repeated")
        ]
        return self.choose(found, quoted(name), "check the name, or rename the columns")

    def drop_footer(self, column: str, is_data: Callable[[Any], bool]) -> pd.DataFrame:
        """Set aside and return the totals and footnotes below the last row of data."""
        end = len(self.cells)
        while end:
            row = self.cells.iloc[end - 1]
            texts = [fold(cell) for cell in row[~is_blank(row)]]
            is_total = any(_TOTAL.match(text) for text in texts)
            is_remark = bool(re.match(r"[#*(]|[^\W\d]{3,}[ :]", texts[0])) and (
                len(texts) == 1 or not any(re.search(r"\d", t) for t in texts[1:])
            )
            if is_data(row[column]) or not (is_total or is_remark):
                break
            end -= 1
        return self.set_aside(end)

    def set_aside(self, end: int) -> pd.DataFrame:
        """Keep the first `end` rows, and note and return the rest."""
        footer, self.cells = self.cells.iloc[end:], self.cells.iloc[:end]
        self.notes += [note("read_footer", file=self.file, row=r) for r in footer.index]
        if not end:
            raise InputError(f"{self.file}: there are no rows of data under the header")
        return footer

    def numbers(
        self, column: str, whole: bool = False, blanks: bool = False
    ) -> pd.Series:
        cells = self.cells[column]
        values, assumed = self._parse(
            column,
            lambda mark: parse_numbers(cells, mark, whole),
            self.conventions.decimal,
        )
        if assumed and not whole:
            self.notes.append(
                note("read_currency_thousands", file=self.file, example=assumed)
            )
        if not blanks and values.isna().any():
            raise self.error(values.isna().idxmax(), column, "the number is missing")
        if whole:
            self.require((values >= 0) & (values % 1 == 0), column, "is not a count")
        return values

    def dates(self, column: str, months: bool = False) -> pd.Series:
        cells = self.cells[column]
        return self._parse(
            column,
            lambda order: parse_dates(cells, order, months),
            self.conventions.date_order,
        )

    def _parse(
        self, column: str, parse: Callable[[str | None], Any], given: str | None
    ) -> Any:
        if given and self.conventions.only_hints:
            with suppress(CellError):
                return parse(None)
        try:
            return parse(given)
        except CellError as error:
            raise self.error(error.row, column, error.cause) from None


def read_table(
    path: str | Path,
    is_header: RowTest,
    is_data: RowTest | None = None,
    *,
    expected: str,
    sheet: str | None = None,
    conventions: Conventions | None = None,
) -> Table:
    """Find the row that `is_header`; failing that, the first row that `is_data`."""
    path, notes = Path(path), list[Note]()
    sheets = {k: _without_blank_rows(v) for k, v in open_sheets(path, notes).items()}
    if sheet is not None:
        if not (named := called(list(sheets), sheet)):
            listed = ", ".join(map(quoted, filter(None, sheets))) or "none"
            raise InputError(
                f"{path.name}: no sheet is called {quoted(sheet)}; it has {listed}"
            )
        sheets = {named[0]: sheets[named[0]]}
    sheets = {title: cells for title, cells in sheets.items() if len(cells)}
    if not sheets:
        raise InputError(f"{path.name}: the file is empty")
    conventions = conventions or Conventions()
    if "" in sheets and sheets[""].attrs.get("named"):
        return Table(path.name, sheets[""], conventions, notes)

    starts, offset = _find(sheets, is_header), 1
    if not starts and is_data:
        starts, offset = _find(sheets, is_data), 0
    if not starts:
        first = as_text(next(iter(sheets.values())).iloc[0])
        seen = ", ".join(map(quoted, first[first != ""][:40]))
        raise InputError(f"{path.name}: found no {expected}. Its first row has {seen}")
    if len(starts) > 1:
        listed = ", ".join(map(quoted, starts))
        raise InputError(
            f"{path.name}: the sheets {listed} all qualify; pick one with --sheet"
        )
    [(title, position)] = starts.items()
    cells, start = sheets[title], position + offset
    if title and len(sheets) > 1:
        notes.append(note("read_sheet", file=path.name, sheet=title))
    if start > 1:
        notes.append(note("read_titles", file=path.name, row=cells.index[start - 1]))
    body = _under_header(cells, start, path.name, is_text=not title and offset == 1)
    return Table(path.name, body, conventions, notes)


def _find(sheets: dict[str, pd.DataFrame], test: RowTest) -> dict[str, int]:
    found = {}
    for title, cells in sheets.items():
        rows = enumerate(cells.iloc[:_ROWS_SEARCHED].itertuples(index=False, name=None))
        for position, row in rows:
            if test([cell for cell in row if str(cell).strip()]):
                found[title] = position
                break
    return found


def _without_blank_rows(cells: pd.DataFrame) -> pd.DataFrame:
    blank = pd.Series(True, index=cells.index)
    for column in cells:
        if blank.any():
            blank &= is_blank(cells[column])
    return cells[~blank] if blank.any() else cells


def _under_header(
    cells: pd.DataFrame, start: int, file: str, is_text: bool
) -> pd.DataFrame:
    body = cells.iloc[start:]
    if not len(body):
        raise InputError(f"{file}: there are no rows of data under the header")
    header = list(as_text(cells.iloc[start - 1])) if start else [""] * cells.shape[1]
    last_named = max((i for i, name in enumerate(header) if name), default=len(header))
    names: dict[int, str] = {}
    for position, name in enumerate(header):
        if not name:
            blank = is_blank(body[position])
            if blank.all():
                continue
            if is_text and position > last_named:
                raise InputError(
                    f"{file}, row {blank.idxmin()}: more cells than the header; "
                    "a cell that contains the separator must be in quotation marks"
                )
        repeated = f" (repeated in column {position + 1})" * (name in names.values())
        names[position] = (name or f"column {position + 1}") + repeated
    return body[list(names)].rename(columns=names)
