"""Reads a table of policies with their risk factors, and joins claims to it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from solvencia.errors import InputError
from solvencia.messages import note
from solvencia.read.cells import as_text, fold, is_blank
from solvencia.read.claims import DATE_WORDS, amount_columns
from solvencia.read.numbers import look_like_numbers
from solvencia.read.table import Conventions, Table, called, mentioning, read_table

_MISSING = {"", "na", "n/a", "nan", "null", "s/d", "-", "#n/a"}


def open_named(
    path: Path, columns: Sequence[str], sheet: str | None, conventions: Conventions
) -> Table:
    """The table whose header has these columns, less any row of totals at its foot."""
    table = read_table(
        path,
        lambda row: (
            sum(bool(called(row, name)) for name in columns) >= min(len(columns), 2)
        ),
        expected=f"header with {', '.join(columns)}",
        sheet=sheet,
        conventions=conventions,
    )
    end = len(table.cells)
    while end and _is_footer(table.cells.iloc[end - 1]):
        end -= 1
    table.set_aside(end)
    return table


def _is_footer(row: pd.Series) -> bool:
    filled = row[~is_blank(row)]
    is_remark = len(filled) == 1 and len(row) > 2
    return is_remark or fold(row.iloc[0]) in ("total", "totales", "totals")


def labels(table: Table, column: str) -> pd.Series:
    """A column as text, in which 7 and 7.0 are the same label."""
    return as_text(table.cells[column]).str.replace(r"^(\d+)\.0$", r"\1", regex=True)


def read_factor(table: Table, column: str, categorical: bool) -> pd.Series:
    """Numbers if most cells are, with any other text kept for the screening to count."""
    text = labels(table, column)
    text = text.mask(text.str.lower().isin(_MISSING))
    numeric = look_like_numbers(text)
    if categorical or numeric.sum() <= text.count() / 2:
        return text.astype("category")
    part = Table(
        table.file, table.cells.loc[numeric, [column]], table.conventions, table.notes
    )
    values = text.astype(object)
    values[numeric] = part.numbers(column)
    return values


def join_claims(
    policies: Table,
    claims: Table,
    keys: Sequence[str],
    amount_column: str | None,
    date_column: str | None,
    dated: bool,
) -> pd.DataFrame:
    """Each claim's `amount` and `policy`: its position, or -1 if it has none."""

    def key_of(table: Table) -> Any:
        names = [table.column(key) for key in keys]
        return pd.MultiIndex.from_arrays([labels(table, name) for name in names])

    known = key_of(policies)
    cause = (
        f"repeats an earlier policy; --on must identify one ({', '.join(keys)} do not)"
    )
    unique = pd.Series(~known.duplicated(), policies.cells.index)
    policies.require(unique, policies.column(keys[0]), cause)
    found = amount_columns(claims.names)
    amount = (
        claims.column(amount_column)
        if amount_column
        else claims.choose(found, "the amount", "use --amount-column")
    )
    claims.notes.append(note("read_amount", file=claims.file, amount=amount))
    joined = pd.DataFrame(
        {"amount": claims.numbers(amount), "policy": known.get_indexer(key_of(claims))}
    )
    if (joined["policy"] < 0).all():
        raise InputError(
            f"{claims.file}: no claim matches a policy on {', '.join(keys)}"
        )
    if dated:
        found = mentioning(claims.names, DATE_WORDS)
        date = (
            claims.column(date_column)
            if date_column
            else claims.choose(found, "the date", "use --date-column")
        )
        joined["date"] = claims.dates(date)
    return joined
