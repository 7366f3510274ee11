"""Reads a claims file: a date and an amount for each claim."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from solvencia.messages import note
from solvencia.read.cells import CellError, is_blank
from solvencia.read.dates import looks_like_date
from solvencia.read.numbers import looks_like_number, parse_numbers
from solvencia.read.table import Conventions, Table, called, mentioning, read_table

DATE_WORDS = {"fecha", "date", "fec", "dia", "day"}
_AMOUNT_WORDS = {
    "cuantia", "cuantias", "monto", "montos", "importe", "importes", "costo", "coste",
    "indemnizacion", "amount", "amounts", "cost", "incurred",
}  # fmt: skip
# These also occur in names such as "Forma de pago", so they count only as a fallback.
_WEAK_AMOUNT_WORDS = {"pagado", "pago", "valor", "paid", "payment", "loss", "value"}


@dataclass(frozen=True)
class ClaimsFile:
    """The claims, indexed by their rows in the file, and how they were read."""

    claims: pd.DataFrame
    table: Table
    date_column: str
    amount_column: str


def amount_columns(names: list[Any]) -> list[Any]:
    """The names that could stand over a claim's amount."""
    others = [name for name in names if name not in mentioning(names, DATE_WORDS)]
    return mentioning(others, _AMOUNT_WORDS) or mentioning(others, _WEAK_AMOUNT_WORDS)


def read_claims(
    path: str | Path,
    *,
    date_column: str | None = None,
    amount_column: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    """Read claims from a CSV, TSV, gzip, xlsx, xls, ods or Parquet file.

    Returns the columns `date` and `amount`, with zero and negative amounts kept.
    `attrs["notes"]` says what was read and what was set aside. The keywords settle
    what a file leaves ambiguous: `decimal` is "." or ",", and `date_order` is
    "dmy", "mdy" or "ymd".

    Examples
    --------
    >>> from solvencia import data_path
    >>> claims = read_claims(data_path("synthetic-claims.csv"))
    >>> list(claims.columns)
    ['date', 'amount']
    """
    conventions = Conventions(decimal, date_order)
    file = open_claims(path, date_column, amount_column, sheet, conventions)
    claims = file.claims.reset_index(drop=True)
    claims.attrs = {"notes": [str(item) for item in file.table.notes]}
    return claims


def open_claims(
    path: str | Path,
    date_column: str | None,
    amount_column: str | None,
    sheet: str | None,
    conventions: Conventions,
) -> ClaimsFile:
    def is_header(row: list[Any]) -> bool:
        dates = called(row, date_column) if date_column else mentioning(row, DATE_WORDS)
        amounts = called(row, amount_column) if amount_column else amount_columns(row)
        return bool(dates and amounts) and not is_data(row)

    def is_data(row: list[Any]) -> bool:
        dates = [i for i, cell in enumerate(row) if looks_like_date(cell)]
        return any(looks_like_number(c) for d in dates for c in row[:d] + row[d + 1 :])

    table = read_table(
        path,
        is_header,
        is_data,
        expected="date and amount columns; name them with --date-column and --amount-column",
        sheet=sheet,
        conventions=conventions,
    )
    if not is_header(table.names):
        _refuse_claim_as_header(table)
    first = table.cells.iloc[0]
    date = table.column(date_column) if date_column else _date_column(table)
    if amount_column:
        amount = table.column(amount_column)
    else:
        numeric = [n for n in table.names if n != date and looks_like_number(first[n])]
        # An unfamiliar name is trusted only when there is nothing else in the file.
        fallback = numeric if len(table.names) == 2 or len(numeric) > 1 else []
        amount = table.choose(
            amount_columns(table.names) or fallback, "the amount", "use --amount-column"
        )

    footer = table.drop_footer(date, looks_like_date)
    amounts = table.numbers(amount, blanks=True)
    above = amounts.iloc[:-1].sum()
    undated = is_blank(table.cells[date].iloc[-1:]).all()
    if undated and len(amounts) > 2 and np.isclose(amounts.iloc[-1], above, 1e-6, 0.5):
        table.set_aside(len(amounts) - 1)
        amounts = amounts.iloc[:-1]
    if amounts.isna().any():
        raise table.error(amounts.isna().idxmax(), amount, "the amount is missing")
    _check_total(table, footer[amount], amounts.sum())
    table.notes.append(note("read_columns", file=table.file, date=date, amount=amount))
    claims = pd.DataFrame({"date": table.dates(date), "amount": amounts})
    return ClaimsFile(claims, table, date, amount)


def _date_column(table: Table) -> str:
    first = table.cells.iloc[0]
    dated = [name for name in table.names if looks_like_date(first[name])]
    # An amount such as 45000 is also a spreadsheet's way of writing a date.
    plain = [name for name in dated if not looks_like_number(first[name])]
    named = mentioning(table.names, DATE_WORDS)
    return table.choose(named or plain or dated, "the date", "use --date-column")


def _refuse_claim_as_header(table: Table) -> None:
    """With no known header, a broken first claim could pass for one and be lost."""
    for name in table.names:
        if looks_like_number(name) or looks_like_date(name):
            row = table.cells.index[0] - 1
            raise table.error(
                row, name, "this row is neither a header nor a whole claim"
            )


def _check_total(table: Table, footer: pd.Series, found: float) -> None:
    for mark in (table.conventions.decimal, ".", ","):
        with suppress(CellError):
            stated = parse_numbers(footer, mark)[0].dropna()
            if len(stated) and not np.isclose(stated, found, 1e-6, 0.5).any():
                values = {
                    "row": stated.index[0],
                    "stated": stated.iloc[0],
                    "found": found,
                }
                table.notes.append(
                    note("read_total_differs", file=table.file, **values)
                )
            return
