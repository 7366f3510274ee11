import re
import shutil
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import nbformat
import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from solvencia.book import build
from solvencia.book.execute import execute
from solvencia.book.project import Project
from solvencia.errors import BookError, InputError

BROWSER_FLAGS = ["--disable-background-networking", "--disable-component-update"]
INSPECT = """() => ({
    links: [...document.links].map(a => a.href),
    ids: [...document.querySelectorAll('[id]')].map(e => e.id),
    badImages: [...document.images].filter(i => !i.naturalWidth || !i.alt).length,
    formulas: document.querySelectorAll('math').length,
    badFormulas: [...document.querySelectorAll('math')].filter(
        m => m.querySelector('merror') || (m.checkVisibility() && !m.scrollWidth
            && !m.getBoundingClientRect().width)).length,
    fonts: [...document.fonts].map(font => font.status),
    overflow: document.documentElement.scrollWidth - innerWidth,
    clippedTables: [...document.querySelectorAll('.scroll')].filter(
        e => e.scrollWidth > e.clientWidth).length,
    prose: (() => {
        const main = document.querySelector('main').cloneNode(true);
        main.querySelectorAll('code, math').forEach(e => e.remove());
        return main.textContent;
    })(),
})"""
RAW_MARKUP = r"\\[a-z]+|\$|@[a-z]+-|\{#|:::|\*\*|\^"


@pytest.fixture(scope="module")
def site(root, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    copy = Project(root).copy_to(tmp_path_factory.mktemp("copy"))
    build.render(copy, out, ["html", "pdf"], "builtin", print)
    return out


def test_every_page_works_offline_in_a_browser(site, root):
    browser = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
    if not browser:
        pytest.skip("neither chromium nor google-chrome is on PATH")
    pages, requests, failures = {}, [], []
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(
            executable_path=browser, args=BROWSER_FLAGS
        ).new_page()
        tab.on("request", lambda request: requests.append(request.url))
        tab.on("requestfailed", lambda request: failures.append(request.url))
        for page in Project(root).pages:
            url = (site / page.href).as_uri()
            for width in (375, 1280):
                tab.set_viewport_size({"width": width, "height": 800})
                tab.goto(url)
                tab.evaluate(
                    "document.querySelectorAll('details').forEach(d => d.open = true)"
                )
                tab.evaluate("document.fonts.ready")
                pages[url] = seen = tab.evaluate(INSPECT)
                assert (seen["overflow"], seen["badImages"], seen["badFormulas"]) == (
                    0,
                    0,
                    0,
                ), url
            assert not seen["clippedTables"] and "error" not in seen["fonts"], url
            assert not re.findall(RAW_MARKUP, seen["prose"]), url
    assert failures == [] and all(
        url.startswith(("file:", "data:")) for url in requests
    )
    assert sum(page["formulas"] for page in pages.values()) > 300
    for link in {link for page in pages.values() for link in page["links"]}:
        url, anchor = urldefrag(link)
        if url.startswith("file:"):
            assert (site / url2pathname(urlparse(url).path)).is_file(), link
            assert not anchor or anchor in pages[url]["ids"], link


def test_pages_are_numbered_linked_and_folded(site):
    page = (site / "chapters/cer.html").read_text(encoding="utf-8")
    for expected in [
        "Figure\xa02.1:",
        "Table\xa02.2:",
        "(2.2)",
        '<a href="../chapters/unr-practical.html#sec-unr">Chapter\xa05</a>',
        "references.html#ref-canteros",
        '<details class="code">',
        '<details class="callout callout-tip">',
        'rel="prev" href="../chapters/collective-model.html"',
        'href="cer.ipynb" download',
    ]:
        assert expected in page


def test_the_pdf_has_contents_and_no_raw_markup(site):
    pdf = PdfReader(site / "solvencia.pdf")
    text = "\n".join(page.extract_text() for page in pdf.pages)
    assert "Contents" in text and "Equation 5.2" in text.replace("\xa0", " ")
    assert "Scorecard" in str(pdf.outline)
    assert not re.findall(r"\\frac|@(?:sec|eq|fig|tbl)-|\{#|:::", text)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("See @fig-nowhere.", "@fig-nowhere refers to nothing"),
        ("As [@nobody] says.", "@nobody refers to nothing"),
        ("## Again {#sec-cer}", "sec-cer is used twice"),
        (r"$\nosuchmacro{x}$", "nosuchmacro"),
        ("::: {.panel-tabset}\nx\n:::", "not supported"),
        ("{{< video x >}}", "cannot expand"),
    ],
)
def test_a_broken_page_fails_and_names_the_place(book_copy, tmp_path, text, cause):
    with (book_copy.root / "appendices/notation.qmd").open("a") as file:
        file.write(f"\n{text}\n")
    with pytest.raises(BookError, match=f"(?s)notation.qmd.*{cause}"):
        build.render(book_copy, tmp_path / "out", ["html"], "builtin", print)
    assert not list(tmp_path.glob("out/*"))


def test_a_failing_cell_names_the_place(tmp_path):
    cells = [nbformat.v4.new_code_cell(source) for source in ("x = 0", "1 / x")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "bad.ipynb")
    with pytest.raises(BookError, match="(?s)bad.ipynb, cell 2.*ZeroDivisionError"):
        execute(tmp_path / "bad.ipynb")


def test_refresh_rewrites_only_what_changed(book_copy):
    path = book_copy.root / "chapters/cer.ipynb"
    build.refresh(book_copy.root, print, ["cer"])
    assert build.refresh(book_copy.root, print, ["cer"]) == []
    path.write_text(
        path.read_text(encoding="utf-8").replace("lag = 45", "lag = 40"), "utf-8"
    )
    assert build.refresh(book_copy.root, print, ["cer"]) == [
        path.relative_to(book_copy.root)
    ]


def test_the_book_does_not_replace_another_site(root, tmp_path):
    (tmp_path / "index.html").write_text("My home page")
    with pytest.raises(InputError, match="not a page of this book"):
        build.check_destination(tmp_path, Project(root))


def test_quarto_is_used_only_when_present(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert not build.uses_quarto("auto")
    with pytest.raises(InputError, match="not on PATH"):
        build.uses_quarto("quarto")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    assert build.uses_quarto("auto") and not build.uses_quarto("builtin")


def test_without_latex_the_pdf_falls_back_to_typst(book_copy, tmp_path, monkeypatch):
    quarto = tmp_path / "quarto"
    quarto.write_text(
        "#!/bin/sh\necho 'No TeX installation was detected.' >&2; exit 1\n"
    )
    quarto.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    with pytest.raises(BookError, match="No TeX"):
        build.render(book_copy, tmp_path / "out", ["pdf"], "quarto", print)
    build.render(book_copy, tmp_path / "out", ["pdf"], "auto", print)
    assert PdfReader(tmp_path / "out/solvencia.pdf").metadata.title == "Solvencia"
