"""Reads the two small tables about claim counts: by policy, and by year."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from solvencia.errors import InputError
from solvencia.read.cells import as_text, fold
from solvencia.read.numbers import looks_like_number
from solvencia.read.table import Conventions, mentioning, read_table

_POLICY_WORDS = {"policies", "polizas", "exposure", "exposicion", "expuestos"}
_CLAIM_WORDS = {"claims", "siniestros", "reclamos", "reclamaciones"}
_YEAR_WORDS = {"year", "ano", "anio", "ejercicio"}
_CLASS = re.compile(
    r"(?P<before>≥|>=|=>|>|\+|mas de|more than)? ?(?P<count>\d{1,4})(?:[.,]0+)? ?"
    r"(?P<after>\+|[oy] mas|or more|and (?:over|more|above))?"
)


def read_count_table(
    path: str | Path, sheet: str | None = None, decimal: str | None = None
) -> tuple[dict[int, int], bool, list[str]]:
    """Policies by number of claims, whether the last class is open, and notes."""

    def is_class(cell: Any) -> bool:
        return bool(_CLASS.fullmatch(fold(cell)))

    def is_header(row: list[Any]) -> bool:
        policies = mentioning(row, _POLICY_WORDS)
        return bool(policies) and len(row) > 1 and not any(map(looks_like_number, row))

    table = read_table(
        path,
        is_header,
        lambda row: len(row) > 1 and is_class(row[0]),
        expected="table of claim counts (0, 1, 2, …) beside numbers of policies",
        sheet=sheet,
        conventions=Conventions(decimal),
    )
    both = mentioning(mentioning(table.names, _POLICY_WORDS), _CLAIM_WORDS)
    named = [n for n in mentioning(table.names, _POLICY_WORDS) if n not in both]
    remedy = "keep two columns, and call them claims and policies"
    policies = table.choose(named or table.names[1:], "the number of policies", remedy)
    others = [name for name in table.names if name != policies]
    claims = table.choose(
        mentioning(others, _CLAIM_WORDS) or others, "the class", remedy
    )
    table.drop_footer(claims, is_class)

    labels = as_text(table.cells[claims]).map(fold)
    table.require(labels.map(is_class), claims, "is not a class such as 2, 4+ or ≥4")
    parts = labels.str.extract(_CLASS)
    classes = parts["count"].astype(int) + parts["before"].isin(
        [">", "mas de", "more than"]
    )
    is_open = parts["before"].notna() | parts["after"].notna()
    table.require(~classes.duplicated(), claims, "repeats an earlier class")
    table.require(~is_open | (classes == classes.max()), claims, "is open but not last")
    counts = dict(
        zip(classes, map(int, table.numbers(policies, whole=True)), strict=True)
    )
    return counts, bool(is_open.any()), [str(item) for item in table.notes]


def read_exposure(path: str | Path, decimal: str | None = None) -> pd.DataFrame:
    """The columns `policies` and `claims`, indexed by year."""
    vocabularies = {
        "year": _YEAR_WORDS,
        "policies": _POLICY_WORDS,
        "claims": _CLAIM_WORDS,
    }
    table = read_table(
        path,
        lambda row: (
            len(row) > 2 and all(mentioning(row, v) for v in vocabularies.values())
        ),
        expected="header with year, policies and claims (año, pólizas, siniestros)",
        conventions=Conventions(decimal, only_hints=True),
    )
    year, policies, claims = (
        table.choose(mentioning(table.names, vocabulary), what, "rename the columns")
        for what, vocabulary in vocabularies.items()
    )
    table.drop_footer(year, looks_like_number)
    years = table.numbers(year, whole=True).astype(int)
    table.require(~years.duplicated(), year, "repeats an earlier year")
    counted = table.numbers(claims, whole=True)
    try:
        exposed = table.numbers(policies, whole=True)
    except InputError:
        exposed = table.numbers(policies)  # policy-years need not be whole
    table.require(exposed > 0, policies, "is not a positive number of policies")
    frame = pd.DataFrame({"year": years, "policies": exposed, "claims": counted})
    return frame.set_index("year").sort_index()
