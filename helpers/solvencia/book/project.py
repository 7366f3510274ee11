"""The book's table of contents, read from `_quarto.yml`."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase

import yaml

from solvencia.errors import BookError

_SOURCES = ["index.qmd", "_quarto.yml", "references.bib"]
_FOLDERS = ["chapters", "appendices", "assets", "data"]


@dataclass(frozen=True)
class Page:
    path: Path
    part: str = ""
    is_appendix: bool = False

    @property
    def href(self) -> str:
        return self.path.with_suffix(".html").as_posix()


class Project:
    def __init__(self, root: Path) -> None:
        self.root = root
        config = yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8"))
        book = config["book"]
        self.title, self.subtitle = book["title"], book.get("subtitle", "")
        self.pdf_name = f"{book['output-file']}.pdf"
        self.bibliography = root / config["bibliography"]
        self.pages: list[Page] = []
        for item in book["chapters"]:
            if isinstance(item, str):
                self.pages.append(Page(Path(item)))
            else:
                self.pages += [
                    Page(Path(name), item["part"]) for name in item["chapters"]
                ]
        appendices = book.get("appendices", [])
        self.pages += [Page(Path(name), "Appendices", True) for name in appendices]
        for page in self.pages:
            if not (root / page.path).is_file():
                raise BookError(f"_quarto.yml lists {page.path}, which does not exist")

    @property
    def notebooks(self) -> list[Path]:
        return [self.root / p.path for p in self.pages if p.path.suffix == ".ipynb"]

    def copy_to(self, folder: Path) -> "Project":
        """A copy to execute and render, so that the sources are never rewritten."""
        for name in _SOURCES:
            shutil.copyfile(self.root / name, folder / name)
        for name in _FOLDERS:
            shutil.copytree(
                self.root / name, folder / name, copy_function=shutil.copyfile
            )
        return Project(folder)


def chapter_number(count: int, is_appendix: bool) -> str:
    return ascii_uppercase[count - 1] if is_appendix else str(count)
