"""A report read back, with no browser."""

from html.parser import HTMLParser

from manprint.report.page import write_report
from tests.report.databases import write_database

_INLINE = {"sub", "tspan", "strong"}


class Page(HTMLParser):
    """`sections` holds each section's words by title, with `A<sub>M</sub>` as `A_M`."""

    def __init__(self, path):
        super().__init__()
        self.elements, self._words = [], [[]]
        self.source = path.read_text("utf-8")
        self.feed(self.source)
        texts = [" ".join("".join(words).split()) for words in self._words]
        self.appendix = texts.pop().replace("\0 ", "") if ("aside", {"id": "appendix"}) in self.elements else ""
        self.text, self.summary = " ".join(texts[1:]).replace("\0 ", ""), texts[1]
        self.sections = {text.partition(" \0")[0].partition(" ")[2]: text.replace("\0 ", "") for text in texts[2:]}

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag in ("section", "aside"):
            self._words.append([])
        self._words[-1].append("_" if tag == "sub" else "" if tag in _INLINE else " ")

    def handle_endtag(self, tag):
        self._words[-1].append(" \0 " if tag == "h2" else "" if tag in _INLINE else " ")

    def handle_data(self, data):
        self._words[-1].append(data)


def page_of(folder, settings, tables, **run):
    write_report(write_database(folder / "results.duckdb", settings, tables, **run), folder / "report.html")
    return Page(folder / "report.html")
