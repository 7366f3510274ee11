"""Puts results in place only once all of them are complete."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from solvencia.errors import InputError


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """A folder whose files move into `out` if the block ends without an error."""
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".solvencia-", dir=out) as name:
        folder = Path(name)
        yield folder
        moves = {
            p: out / p.relative_to(folder) for p in folder.rglob("*") if p.is_file()
        }
        for target in moves.values():
            if target.is_dir():
                raise InputError(f"{target} is a folder, so nothing was written")
            target.parent.mkdir(parents=True, exist_ok=True)
        for file, target in moves.items():
            os.replace(file, target)


def protect(targets: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse to write over an input, under any of its names."""
    sources = [path for path in inputs if path and path.exists()]
    for target in targets:
        if target.parent.is_file():
            raise InputError(f"{target.parent} is a file; --out needs a folder")
        if target.exists() and any(target.samefile(source) for source in sources):
            raise InputError(
                f"{target} is an input and would be overwritten; change --out"
            )
