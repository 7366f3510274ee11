"""Reads a price index: any daily or monthly series of dates and values."""

from pathlib import Path
from typing import Any

import pandas as pd

from solvencia.errors import InputError
from solvencia.read.claims import DATE_WORDS
from solvencia.read.dates import looks_like_date
from solvencia.read.numbers import look_like_numbers, looks_like_number
from solvencia.read.table import Conventions, Table, mentioning, read_table

_PERIOD_WORDS = DATE_WORDS | {"mes", "month", "periodo", "period"}
_VALUE_WORDS = {
    "valor",
    "value",
    "indice",
    "index",
    "cer",
    "ipc",
    "cpi",
    "nivel",
    "level",
}
_RATE_WORDS = {
    "rate",
    "tasa",
    "variacion",
    "change",
    "percent",
    "inflation",
    "inflacion",
}


def read_index(
    path: str | Path,
    *,
    column: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> pd.Series:
    """Read index levels by date, such as the central bank's CER workbook or JSON.

    `column` names the levels when the file has several series. `decimal` and
    `date_order` are used only where the file is ambiguous.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ipc.csv")
    ...     _ = path.write_text("Mes;Nivel\\nene-23;100\\nfeb-23;106,6\\n")
    ...     read_index(path).tolist()
    [100.0, 106.6]
    """
    table, date, value = open_series(
        path, column, Conventions(decimal, date_order, True)
    )
    if not column and (mentioning([value], _RATE_WORDS) or "%" in value):
        raise InputError(
            f"{table.file}: the column {value!r} looks like rates of change, and an index "
            "needs levels; if it does hold levels, name it with --index-column"
        )
    values = table.numbers(value)
    table.require(values > 0, value, "is not a positive index level")
    return dated(table, date, values)


def open_series(
    path: str | Path, column: str | None, conventions: Conventions
) -> tuple[Table, str, str]:
    """The table of a series, with the names of its date and value columns."""

    def is_period(cell: Any) -> bool:
        return looks_like_date(cell, months=True)

    def is_data(row: list[Any]) -> bool:
        dates = [i for i, cell in enumerate(row) if is_period(cell)]
        return any(looks_like_number(c) for d in dates for c in row[:d] + row[d + 1 :])

    # The central bank's header runs over many rows, so look for the data instead.
    table = read_table(
        path,
        lambda _: False,
        is_data,
        expected="dates with values",
        conventions=conventions,
    )
    first = table.cells.iloc[0]
    periods = [name for name in table.names if is_period(first[name])]
    periods = mentioning(periods, _PERIOD_WORDS) or periods[:1]
    date = table.choose(periods, "the date", "keep one date column")
    if is_period(date):
        # What passed for the header is a dated row whose value cannot be read.
        row = table.cells.index[0] - 1
        raise InputError(
            f"{table.file}, row {row}: the value for {date} is not a number"
        )
    table.drop_footer(date, is_period)
    if column:
        return table, date, table.column(column)
    top = table.cells.head(20)
    numeric = [n for n in table.names if n != date and look_like_numbers(top[n]).any()]
    found = mentioning(numeric, _VALUE_WORDS) or numeric
    return table, date, table.choose(found, "the index", "use --index-column")


def dated(table: Table, date: str, values: pd.Series) -> pd.Series:
    """The values in order of their dates, each of which must be unique."""
    dates = table.dates(date, months=True)
    table.require(
        ~dates.duplicated(), date, "appears twice; keep one series in the file"
    )
    index = pd.DatetimeIndex(dates, name="date")
    return pd.Series(values.to_numpy(), index=index, name="index").sort_index()
