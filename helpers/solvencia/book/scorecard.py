"""Gathers the verdicts from executed chapters."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import nbformat

from solvencia.book.ledger import as_printed, like
from solvencia.book.published import all_published
from solvencia.book.verdicts import VERDICTS, Row
from solvencia.present.markdown import pipe_table


@dataclass(frozen=True)
class Entry:
    id: str
    source: str
    row: Row
    computed: float | None
    verdict: str

    def as_json(self) -> dict[str, Any]:
        ours = {
            "source": self.source,
            "computed": self.computed,
            "verdict": self.verdict,
        }
        return asdict(self.row) | {"id": self.id} | ours


def _outputs(notebooks: list[Path], tag: str = "") -> Iterator[Any]:
    for path in notebooks:
        for cell in nbformat.read(path, as_version=4).cells:
            if not tag or tag in cell.metadata.get("tags", []):
                yield from cell.get("outputs", [])


def gather(root: Path, notebooks: list[Path]) -> list[Entry]:
    """Every ledger row. One that no chapter compares `differs`."""
    found: dict[str, tuple[float | None, str]] = {}
    for output in _outputs(notebooks):
        for id, (computed, verdict) in (
            output.get("metadata", {}).get("ledger", {}).items()
        ):
            if id not in found or verdict == "differs":
                found[id] = computed, verdict
    return [
        Entry(id, work.source, row, *found.get(id, (None, "differs")))
        for work in all_published(root)
        for row in work.rows.values()
        for id in [f"{work.chapter}/{row.id}"]
    ]


def totals(entries: list[Entry]) -> tuple[list[str], list[list[str]]]:
    """A header and rows: the number of each verdict for each work."""
    rows = []
    for source in [*sorted({entry.source for entry in entries}), "All"]:
        tally = Counter(e.verdict for e in entries if source in (e.source, "All"))
        rows.append([source, str(tally.total()), *(str(tally[v]) for v in VERDICTS)])
    names = [verdict.replace("-", " ").capitalize() for verdict in VERDICTS]
    return ["Work", "Numbers", *names], rows


def _explained(entries: list[Entry], verdict: str) -> str:
    parts = []
    for source in sorted({e.source for e in entries if e.verdict == verdict}):
        reasons: dict[str, list[Entry]] = {}
        for entry in entries:
            if (entry.source, entry.verdict) == (source, verdict):
                reasons.setdefault(entry.row.note, []).append(entry)
        parts.append(f"### {source} {{.unnumbered}}")
        for reason, group in reasons.items():
            places = "; ".join(dict.fromkeys(entry.row.place for entry in group))
            lines = [
                f"- {e.row.quantity}: printed {as_printed(e.row.printed)}"
                + ("" if e.computed is None else f", ours {like(e.row, e.computed)}")
                for e in group
            ]
            parts += [f"**{places}.** {reason}", "\n".join(lines)]
    return "\n\n".join(parts) or "There are none."


def generated_files(root: Path, notebooks: list[Path]) -> dict[Path, str]:
    """The text that the preface and the scorecard include."""
    entries = gather(root, notebooks)
    header, rows = totals(entries)
    headlines = [o["data"]["text/markdown"] for o in _outputs(notebooks, "headline")]
    texts = {
        "totals": pipe_table(header, rows, [False] + [True] * (len(header) - 1)),
        "findings": "\n".join("- " + " ".join(text.split()) for text in headlines),
        **{
            v: _explained(entries, v)
            for v in ("erratum", "not-reproducible", "differs")
        },
    }
    return {
        root / "appendices" / f"_{name}.md": f"{text}\n" for name, text in texts.items()
    }
