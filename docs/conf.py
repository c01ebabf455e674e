"""Sphinx's settings for the manual. `make docs` builds it into a site that works from a folder, with no network."""

import re

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

project = html_title = "manprint"
extensions = ["myst_parser"]
myst_heading_anchors = 3
highlight_language = "none"
nitpicky = True

html_theme = "furo"
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]

_FILE_BLOCK = re.compile(r"^```(\w+) (\+?)(\S+)$", re.MULTILINE)


def name_files(app: Sphinx, page: str, source: list[str]) -> None:
    """An example's opening fence may name the file that it belongs in. That becomes its caption."""
    source[0] = _FILE_BLOCK.sub(
        lambda found: f"```{{code-block}} {found[1]}\n:caption: {'Add to' if found[2] else 'File'} `{found[3]}`\n",
        source[0],
    )


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", name_files)
