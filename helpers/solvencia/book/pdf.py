"""Writes the book as one PDF, through Typst."""

import json
from pathlib import Path

import typst

from solvencia.book import pandoc
from solvencia.book.crossref import Book
from solvencia.book.pandoc import Node, node, walk
from solvencia.errors import BookError
from solvencia.present.templates import typst_template


def write_pdf(book: Book, out: Path) -> None:
    project, part = book.project, ""
    pieces = [
        typst_template("book.typ"),
        f"#show: book.with({_string(project.title)}, {_string(project.subtitle)})",
    ]
    for chapter in book.chapters:
        pieces.append("#pagebreak(weak: true)")
        if chapter.page.part and chapter.page.part != part:
            pieces.append(f"#part({_string(part := chapter.page.part)})")
        blocks, place = walk(chapter.blocks, _for_typst), str(chapter.page.path)
        pieces.append(pandoc.write(blocks, place, "-t", "typst", "--wrap=none"))
    source = project.root / "book.typ"
    source.write_text("\n\n".join(pieces), encoding="utf-8")
    try:
        typst.compile(source, out / project.pdf_name, ignore_system_fonts=True)
    except typst.TypstError as error:
        raise BookError(f"Typst could not set the PDF: {error.diagnostic}") from None


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _raw(text: str) -> Node:
    return node("RawBlock", "typst", text)


def _for_typst(item: Node) -> list[Node] | None:
    kind, content = item["t"], item.get("c", [])
    if kind == "Table":
        content[2] = [[align, {"t": "ColWidthDefault"}] for align, _ in content[2]]
        return [_raw("#whole-if-short["), item, _raw("]")]
    if kind != "Div":
        return None
    (id, classes, pairs), blocks = content
    if "folded" in classes:
        return []
    if "pagebreak" in classes:
        return [_raw("#pagebreak(weak: true)")]
    if "equation" in classes:
        formula, *number = blocks
        closing = _raw(f"] <{id}>" if id else "]")
        return [_raw("#equation["), formula, _raw("]["), *number, closing]
    if classes and classes[0].startswith("callout-"):
        style = classes[0].removeprefix("callout-")
        title = dict(pairs).get("title", style.capitalize())
        return [
            _raw(f"#callout({_string(style)}, {_string(title)})["),
            *blocks,
            _raw("]"),
        ]
    return None
