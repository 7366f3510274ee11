"""Executes a copy of the book, then checks, renders or refreshes it."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat

from solvencia.book.crossref import read_book
from solvencia.book.execute import execute_all
from solvencia.book.html import write_html
from solvencia.book.pdf import write_pdf
from solvencia.book.project import Project
from solvencia.book.scorecard import generated_files
from solvencia.errors import BookError, InputError
from solvencia.present.outputs import protect, staged

Progress = Callable[[str], None]


@contextmanager
def executed_copy(
    root: Path, progress: Progress, only: list[str] | None = None
) -> Iterator[Project]:
    """A temporary copy with fresh outputs and a fresh scorecard."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Project(root).copy_to(Path(folder))
        known = {path.stem: path for path in copy.notebooks}
        if unknown := set(only or []) - set(known):
            raise InputError(
                f"no chapter is called {unknown.pop()}; try {', '.join(known)}"
            )
        chosen, finished = [known[name] for name in only or known], []

        def done(path: Path) -> None:
            finished.append(path)
            progress(f"[{len(finished)}/{len(chosen)}] ran {path.name}")

        progress(f"Running {len(chosen)} chapters")
        execute_all(chosen, done)
        for path, text in generated_files(copy.root, copy.notebooks).items():
            path.write_text(text, encoding="utf-8")
        yield copy


def uses_quarto(engine: str) -> bool:
    found = shutil.which("quarto")
    if engine == "quarto" and not found:
        raise InputError("quarto is not on PATH; install it, or use --engine builtin")
    return bool(found) and engine != "builtin"


def check_destination(out: Path, project: Project) -> None:
    index = out / "index.html"
    protect([index, out / "_quarto.yml"], [project.root / "_quarto.yml"])
    if (out / "_quarto.yml").exists():
        raise InputError(f"{out} holds a book's sources; choose another --out")
    if index.is_file() and project.title not in index.read_text("utf-8", "replace"):
        raise InputError(f"{index} is not a page of this book; choose another --out")


def render(
    project: Project, out: Path, formats: list[str], engine: str, progress: Progress
) -> None:
    """Render a copy of the book: this writes scratch files into `project`."""
    # Quarto only warns of a broken reference, so both engines start from this check.
    book = read_book(project)
    with staged(out) as folder:
        for name in formats:
            if uses_quarto(engine):
                progress(f"Rendering {name.upper()} with Quarto")
                failure = _quarto(project, name, folder)
                if not failure:
                    continue
                if engine == "quarto" or "No TeX installation" not in failure:
                    raise BookError(f"Quarto failed: {failure}")
                progress("Quarto needs LaTeX for a PDF, and found none")
            progress(f"Rendering {name.upper()} with the built-in renderer")
            if name == "html":
                write_html(book, folder, with_pdf="pdf" in formats)
            else:
                write_pdf(book, folder)


def _quarto(project: Project, name: str, out: Path) -> str:
    """Render one format into `out`. Returns what went wrong, if anything."""
    command = [shutil.which("quarto") or "quarto", "render", "--to", name]
    done = subprocess.run(
        command, cwd=project.root, capture_output=True, encoding="utf-8"
    )
    if broken := re.search(
        r"Unable to resolve crossref.*|citation \S+ not found", done.stderr
    ):
        return broken[0]
    if done.returncode:
        return done.stderr.strip()[-2000:] or f"exit status {done.returncode}"
    shutil.copytree(project.root / "_book", out, dirs_exist_ok=True)
    return ""


def refresh(root: Path, progress: Progress, only: list[str] | None) -> list[Path]:
    """Store fresh outputs in the sources. Returns the files that changed."""
    before = {path: path.read_bytes() for path in Project(root).notebooks}
    changed = []
    with executed_copy(root, progress, only) as copy, staged(root) as folder:
        for fresh in [*copy.notebooks, *generated_files(copy.root, copy.notebooks)]:
            name = fresh.relative_to(copy.root)
            stored = root / name
            if stored in before and stored.read_bytes() != before[stored]:
                raise InputError(
                    f"{name} was edited during the run; nothing was stored"
                )
            if not stored.exists() or _content(fresh) != _content(stored):
                (folder / name).parent.mkdir(exist_ok=True)
                shutil.copyfile(fresh, folder / name)
                changed.append(name)
    return changed


def _content(path: Path) -> object:
    return (
        nbformat.read(path, 4).cells if path.suffix == ".ipynb" else path.read_bytes()
    )
