"""Shows printed beside computed in a chapter. Verdicts are made here and only here."""

import json
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from solvencia.book.published import read_published
from solvencia.book.verdicts import (
    Between,
    Computed,
    Row,
    last_digit,
    number,
    point,
    verdict,
)
from solvencia.errors import InputError
from solvencia.paths import project_root
from solvencia.present.markdown import minus, pipe_table, show

_DIGITS_SHOWN = 12
_RANGE_NOTE = (
    "Holds within the rounding of the printed figures that it is computed from."
)
_STRESSED = ("erratum", "differs")


class Ledger:
    """The numbers that one chapter's work prints, from `data/published`.

    `namespace` is the notebook's `globals()`. If its parameters are not the work's
    inputs, comparisons show the computed values alone and give no verdict.
    """

    def __init__(self, chapter: str, namespace: Mapping[str, Any]) -> None:
        self._work = read_published(project_root(Path.cwd().parent), chapter)
        self._namespace = namespace
        if self.changed:
            show(self._notice())

    @property
    def changed(self) -> list[str]:
        """The parameters that differ from the work's."""

        def plain(value: Any) -> Any:
            return json.loads(json.dumps(value, default=str))

        inputs = self._work.inputs.items()
        return [k for k, v in inputs if plain(self._namespace.get(k)) != plain(v)]

    def _notice(self) -> str:
        names = ", ".join(f"`{name}`" for name in self.changed)
        return (
            f"**You changed {names}, so the comparison with the print no longer applies.** "
            "The tables are yours; the prose still discusses the work's case."
        )

    def _row(self, id: str) -> Row:
        if id not in self._work.rows:
            raise InputError(f"{self._work.chapter}.csv has no row with the id {id!r}")
        return self._work.rows[id]

    def printed(self, id: str) -> float:
        """A rounded intermediate that the work carries into its next step."""
        return number(self._row(id).printed)

    def following(self, step: Callable[..., float], *ids: str) -> Between:
        """Apply `step` to printed intermediates, over all that each could round from."""
        rows = [self._row(id) for id in ids]
        ends = [
            [
                number(row.printed) + side * last_digit(row.printed)
                for side in (-0.5, 0.5)
            ]
            for row in rows
        ]
        corners = [step(*corner) for corner in product(*ends)]
        return Between(step(*map(self.printed, ids)), min(corners), max(corners))

    def compare(
        self, computed: Mapping[str, Computed], caption: str, label: str
    ) -> None:
        """Show one line for each id: the printed value, ours and the verdict."""
        if self.changed:
            rows = [[self._name(id), _plain(value)] for id, value in computed.items()]
            self._show_unjudged(["Quantity", "Computed"], rows, caption, label)
            return
        notes, rows = _Notes(), []
        for id, value in computed.items():
            row = self._row(id)
            judged = verdict(row, value)
            word = f"**{judged}**" if judged in _STRESSED else judged
            printed, ours = as_printed(row.printed), like(row, point(value))
            rows.append([row.quantity, printed, ours, word + notes.mark(row)])
        header = ["Quantity", "Printed", "Computed", "Verdict"]
        text = pipe_table(header, rows, [False, True, True, False], caption, label)
        self._record(f"{text}\n\n{notes}", computed)

    def compare_table(
        self,
        name: str,
        computed: Mapping[Any, Mapping[Any, Computed]],
        header: Sequence[str],
        caption: str,
        label: str,
    ) -> None:
        """Show the work's own table with its differences marked.

        `computed[row][column]` is compared with the id `name/row/column`. Cells that
        the work leaves empty stay empty.
        """
        if self.changed:
            rows = [
                [str(r), *map(_plain, cells.values())] for r, cells in computed.items()
            ]
            names = [header[0], *map(str, next(iter(computed.values())))]
            fitting = header if len(header) == len(names) else names
            self._show_unjudged(fitting, rows, caption, label)
            return
        notes, rows, judged = _Notes(), [], dict[str, Computed]()
        printed = [r for id, r in self._work.rows.items() if id.startswith(f"{name}/")]
        common = notes.set_common(printed)
        for key, cells in computed.items():
            rows.append([str(key)])
            for column, value in cells.items():
                row = self._work.rows.get(f"{name}/{key}/{column}")
                rows[-1].append(_cell(row, value, notes) if row else "")
                judged |= {row.id: value} if row else {}
        tally = pd.Series([verdict(self._row(id), v) for id, v in judged.items()])
        counted = ", ".join(f"{word} {n}" for word, n in tally.value_counts().items())
        legend = " Ours is in brackets." if (tally != "reproduced").any() else ""
        opening = f"Verdicts on the printed values: {counted}.{legend} {common}"
        numeric = [False] + [True] * (len(header) - 1)
        text = pipe_table(header, rows, numeric, caption, label)
        self._record(f"{text}\n\n{notes.after(opening)}", judged)

    def _name(self, id: str) -> str:
        return self._work.rows[id].quantity if id in self._work.rows else id

    def _show_unjudged(
        self, header: Sequence[str], rows: list[list[str]], caption: str, label: str
    ) -> None:
        numeric = [False] + [True] * (len(header) - 1)
        show(f"{pipe_table(header, rows, numeric, caption, label)}\n\n{self._notice()}")

    def _record(self, markdown: str, computed: Mapping[str, Computed]) -> None:
        """The verdicts travel in the output's metadata, where the scorecard finds them."""
        records = {}
        for id, value in computed.items():
            exact = point(value)
            rounded = None if exact is None else float(f"{exact:.{_DIGITS_SHOWN}g}")
            records[f"{self._work.chapter}/{id}"] = [
                rounded,
                verdict(self._row(id), value),
            ]
        show(markdown.strip(), ledger=records)


class _Notes:
    """Lettered notes under a table, one for each different reason."""

    def __init__(self) -> None:
        self._letters: dict[str, str] = {}
        self._common = ""

    def set_common(self, rows: list[Row]) -> str:
        """The note that nearly all rows share, if any. It needs no marks."""
        shared = Counter(_note(row) for row in rows if row.rule != "erratum")
        for text, count in shared.items():
            if count > 0.9 * len(rows):
                self._common = text
        return self._common

    def mark(self, row: Row) -> str:
        text = _note(row)
        if text in ("", self._common):
            return ""
        return f"^{self._letters.setdefault(text, chr(ord('a') + len(self._letters)))}^"

    def after(self, opening: str) -> str:
        lines = [f"^{letter}^ {text}" for text, letter in self._letters.items()]
        return "  \n".join(filter(None, [opening.strip(), *lines]))

    def __str__(self) -> str:
        return self.after("")


def _note(row: Row) -> str:
    return " ".join(filter(None, [row.note, _RANGE_NOTE * (row.rule == "range")]))


def _cell(row: Row, value: Computed, notes: _Notes) -> str:
    judged, printed = verdict(row, value), as_printed(row.printed)
    mark = notes.mark(row)
    if judged == "reproduced":
        return printed + mark
    ours = like(row, point(value))
    bold = "**" * (judged in _STRESSED)
    return f"{bold}{printed}{bold}{mark} ({ours})"


def _plain(value: Computed) -> str:
    exact = point(value)
    return "—" if exact is None else minus(f"{exact:,.7g}")


def as_printed(text: str) -> str:
    """A printed value with thousands separators, cut short if it is very long."""
    if "/" in text:
        return minus(text)
    mantissa, e, exponent = text.partition("e")
    whole, dot, decimals = mantissa.partition(".")
    room = _DIGITS_SHOWN - len(whole.lstrip("-0"))
    decimals = decimals if len(decimals) <= room else decimals[:room] + "…"
    grouped = whole if abs(int(whole)) < 1000 else f"{int(whole):,}"
    return minus(grouped + dot + decimals + e + exponent)


def like(row: Row, value: float | None) -> str:
    """Our value, to the precision of the print."""
    if value is None:
        return "—"
    model = row.ours or row.printed
    if "/" in model:
        return minus(f"{value:.6g}")
    if "e" in model:
        digits = len(model.partition("e")[0].lstrip("-0.").replace(".", ""))
        return minus(f"{value:.{min(digits, _DIGITS_SHOWN - 2) - 1}e}")
    room = _DIGITS_SHOWN - 2 - len(str(int(abs(value))).lstrip("0"))
    decimals = -round(math.log10(last_digit(model))) + (row.rule == "truncated")
    return minus(f"{value:,.{max(min(decimals, room), 0)}f}")
