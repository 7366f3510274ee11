"""Runs pandoc, and builds and walks its JSON syntax tree."""

import json
import subprocess
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import pypandoc

from solvencia.errors import BookError

Node = dict[str, Any]


def run(text: str, place: str, *arguments: str) -> str:
    """Any warning, such as maths that cannot be converted, is an error."""
    command = [pypandoc.get_pandoc_path(), "--fail-if-warnings", *arguments]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise BookError(f"{place}: {done.stderr.strip()}")
    return done.stdout


def parse(markdown: str, place: str) -> list[Node]:
    dialect = "markdown-auto_identifiers-yaml_metadata_block"
    return json.loads(run(markdown, place, "-f", dialect, "-t", "json"))["blocks"]


@cache
def _empty_document() -> dict[str, Any]:
    return json.loads(run("", "pandoc", "-f", "markdown", "-t", "json"))


def write(blocks: list[Node], place: str, *arguments: str) -> str:
    document = json.dumps(_empty_document() | {"blocks": blocks})
    return run(document, place, "-f", "json", *arguments)


def node(kind: str, *content: Any) -> Node:
    return {"t": kind, "c": content[0] if len(content) == 1 else list(content)}


def attributes(id: str = "", *classes: str) -> list[Any]:
    return [id, list(classes), []]


def walk(tree: Any, change: Callable[[Node], Sequence[Node] | None]) -> Any:
    """Replace each node, innermost first, by what `change` returns, if anything."""
    if isinstance(tree, dict):
        return {key: walk(value, change) for key, value in tree.items()}
    if not isinstance(tree, list):
        return tree
    changed: list[Any] = []
    for item in tree:
        item = walk(item, change)
        replacement = change(item) if isinstance(item, dict) and "t" in item else None
        changed += [item] if replacement is None else replacement
    return changed


def plain_text(tree: Any) -> str:
    words: list[str] = []

    def collect(item: Node) -> None:
        if item["t"] in ("Str", "Space", "SoftBreak"):
            words.append(item.get("c", " "))

    walk(tree, collect)
    return "".join(words)
