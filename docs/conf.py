"""The site that `make docs` builds. It loads nothing from a network."""

import inspect
import re
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

import infobounds
import ldmodels

project, version = "infobounds", infobounds.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
napoleon_custom_sections = [("Attributes", "params_style")]  # an entry may name several
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", "infobounds"
html_static_path, html_css_files = ["site"], ["manual.css"]
html_show_copyright = html_show_sphinx = html_show_sourcelink = False
html_math_renderer = "mathml"
copybutton_prompt_text, copybutton_prompt_is_regexp = r">>> |\.\.\. |\$ ", True

_README = Path(__file__).parents[1] / "README.md"
_PUBLIC = [getattr(package, name) for package in (infobounds, ldmodels) for name in package.__all__]


def _open_with_readme(app, page, source):
    if page == "index":
        readme = re.sub(r'(\(|")docs/', r"\1", _README.read_text(encoding="utf-8"))
        source[0] = readme + source[0].split("\n", 1)[1]


def _as_mathml(display):
    def visit(translator, node):
        markup = convert(node.astext(), display=display)
        translator.body.append(
            f'<div class="math">{markup}</div>' if display == "block" else markup
        )
        raise nodes.SkipNode

    return visit, None


def _typeset_dollars(app, kind, name, value, options, lines):
    """Docstrings write mathematics between dollars, as the pages do."""
    lines[:] = (re.sub(r"\$([^$]+)\$", r":math:`\1`", line) for line in lines)


def _is_internal(app, kind, name, value, skip, options):
    """A class's docstring names the members that are public."""
    if kind != "class" or name.startswith("_"):
        return skip
    owners = (each for each in _PUBLIC if inspect.isclass(each) and vars(each).get(name) is value)
    named = any(re.search(rf"[`.]{name}\b", each.__doc__) for each in owners)
    return not (named and inspect.isfunction(value))


def _hide_constructors(app, kind, name, value, options, signature, returns):
    """Results come from calls. Only classes that explain their arguments show them."""
    if kind == "class" and "Args:" not in value.__doc__:
        return "", None
    return None


def setup(app):
    app.add_html_math_renderer("mathml", _as_mathml("inline"), _as_mathml("block"))
    app.connect("source-read", _open_with_readme)
    app.connect("autodoc-process-docstring", _typeset_dollars)
    app.connect("autodoc-process-signature", _hide_constructors)
    app.connect("autodoc-skip-member", _is_internal)
