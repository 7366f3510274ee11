"""Writes the book as HTML pages that work from a file, offline."""

import shutil
from functools import partial
from html import escape
from pathlib import Path

from markupsafe import Markup

from solvencia.book import pandoc
from solvencia.book.crossref import Book
from solvencia.book.pandoc import Node, attributes, node, walk
from solvencia.present.templates import html_template


def write_html(book: Book, out: Path, with_pdf: bool) -> None:
    root, chapters = book.project.root, book.chapters
    for folder in ("figures", "assets"):
        if (root / folder).is_dir():
            shutil.copytree(root / folder, out / folder)
    for position, chapter in enumerate(chapters):
        page = chapter.page
        up = "../" * (len(page.path.parts) - 1)
        blocks = walk(chapter.blocks, partial(_for_html, book, up))
        body = pandoc.write(
            blocks, str(page.path), "-t", "html", "--mathml", "--wrap=none"
        )
        text = html_template("book.html").render(
            project=book.project,
            chapters=chapters,
            chapter=chapter,
            before=chapters[position - 1] if position else None,
            after=chapters[position + 1] if chapter is not chapters[-1] else None,
            body=Markup(body),
            up=up,
            with_pdf=with_pdf,
        )
        (out / page.href).parent.mkdir(exist_ok=True)
        (out / page.href).write_text(text, encoding="utf-8")
        if page.path.suffix == ".ipynb":
            shutil.copyfile(root / page.path, out / page.path)


def _between(opening: str, blocks: list[Node], closing: str) -> list[Node]:
    return [
        node("RawBlock", "html", opening),
        *blocks,
        node("RawBlock", "html", closing),
    ]


def _for_html(book: Book, up: str, item: Node) -> list[Node] | None:
    kind, content = item["t"], item.get("c", [])
    if kind == "Link" and (id := content[2][0].removeprefix("#")) in book.targets:
        content[2][0] = f"{up}{book.targets[id][0].href}#{id}"
    elif kind == "Image":
        content[2][0] = up + content[2][0]
    elif kind == "Table":
        content[2] = [[align, {"t": "ColWidthDefault"}] for align, _ in content[2]]
        # Outside the table, the caption stays readable while a wide table scrolls.
        caption, content[1][1] = content[1][1], []
        id, content[0][0] = content[0][0], ""
        parts = [
            node("Div", attributes("", "caption"), caption),
            node("Div", attributes("", "scroll"), [item]),
        ]
        return [node("Div", attributes(id, "table"), parts)]
    elif kind == "Div":
        (_, classes, pairs), blocks = content
        if "code" in classes:
            state = " open" * ("open" in classes)
            return _between(
                f'<details class="code"{state}><summary>Code</summary>',
                blocks,
                "</details>",
            )
        if classes and classes[0].startswith("callout-"):
            options = dict(pairs)
            state = " open" * (options.get("collapse") != "true")
            title = escape(options.get("title", classes[0][8:].capitalize()))
            opening = f'<details class="callout {classes[0]}"{state}><summary>{title}</summary>'
            return _between(opening, blocks, "</details>")
    return None
