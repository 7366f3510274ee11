"""The command that ranks count distributions."""

import json
from pathlib import Path
from typing import Annotated

import typer

from solvencia.commands.shared import Decimal, Json, Sheet, flag, print_table, progress
from solvencia.errors import InputError


def counts(
    table: Annotated[
        Path, typer.Argument(help="Numbers of claims beside numbers of policies.")
    ],
    as_json: Json = False,
    method: Annotated[str, flag("How to fit. Default mle.", "mle|moments")] = "mle",
    sheet: Sheet = None,
    decimal: Decimal = None,
) -> None:
    """Rank count distributions on a table of policies by number of claims."""
    from solvencia.fit.counts import rank_counts
    from solvencia.messages import Language
    from solvencia.read.frequencies import read_count_table
    from solvencia.report.record import jsonable

    policies, open_last, notes = read_count_table(table, sheet, decimal)
    try:
        fits, refused = rank_counts(policies, method, open_last)
    except InputError as error:
        cause = str(error).replace("policies_by_count", "the table")
        raise InputError(f"{table.name}: {cause}") from None
    notes += [f"{fit.family}: {text}" for fit in fits for text in fit.notes]
    for text in notes + [f"{family}: no fit: {why}" for family, why in refused.items()]:
        progress(text)
    if as_json:
        hidden = ("distribution", "classes")
        rows = [{k: v for k, v in vars(fit).items() if k not in hidden} for fit in fits]
        print(
            json.dumps(
                jsonable([row | {"open_last": open_last} for row in rows]), indent=1
            )
        )
        return
    number = Language("en").format_field
    print_table(
        ["Family", "AIC", "Chi-square", "df", "p"],
        [
            [
                f.family,
                f"{f.aic:,.1f}",
                f"{f.chi2:,.4g}",
                str(f.df),
                number(f.p_value, ".3g"),
            ]
            for f in fits
        ],
    )
    print(f"Best by AIC: {fits[0].family}. Estimates (standard errors):")
    for name, value in fits[0].parameters.items():
        print(
            f"  {name} = {value:.6g} ({number(fits[0].standard_errors[name], '.2g')})"
        )
