"""Settings for the documentation site, which `make docs` builds with Sphinx.

The pages are plain Markdown, so that they read well on GitHub too. What only the site needs is
added here as they are read: the sidebar, and the entries of the API reference.
"""

import inspect
import re
from importlib import import_module
from typing import Any

from pydantic import BaseModel
from pygments.lexers import TextLexer
from sphinx.application import Sphinx

import hybridopt

project = "hybridopt"
release = hybridopt.__version__

# None of these fetches anything, so the site is built and read offline.
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4  # The same anchors as on GitHub.
smartquotes_action = "D"  # Dashes only: quotation marks often belong to a value.
highlight_language = "none"

autodoc_typehints = "none"  # The types name internal modules. The docstrings say what to pass.
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_attr_annotations = False
napoleon_use_param = False  # Keeps names together that share a description.
default_role = "literal"
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"hybridopt {release}"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # Summaries need a web server.
html_static_path = ["style"]
html_css_files = ["site.css"]

# These classes also have members that serve only the package itself, so the public ones are named.
# Any other class of the model shows `replace`, and the rest show every member with a docstring.
PUBLIC_MEMBERS = {
    "Advice": ["to_dict"],
    "Plan": ["limits_after", "replace"],
    "Run": ["objective", "best_plan", "should_stop", "seconds_left"],
}


def setup(app: Sphinx) -> None:
    """Connect the functions below to Sphinx's events, and show CSV as plain text."""
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", complete_page)
    app.connect("autodoc-process-signature", shorten_signature)


def complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Add the sidebar to the landing page, and replace each `<!-- api: MODULE KIND -->`."""
    if page == "index":
        source[0] += sidebar(source[0])
    source[0] = re.sub(r"<!-- api: (\S+) (\w+) -->", lambda at: entries(*at.groups()), source[0])


def sidebar(landing_page: str) -> str:
    """Make a group in the sidebar of each section that has a table of pages."""
    groups = ""
    for section in landing_page.split("\n## ")[1:]:
        if links := re.findall(r"^\| \[(.+?)\]\((\S+)\.md\)", section, re.MULTILINE):
            pages = "".join(f"{title} <{page}>\n" for title, page in links)
            caption = section.splitlines()[0]
            groups += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}```\n"
    return groups


def entries(module_name: str, kind: str) -> str:
    """Write an autodoc directive for each name of one kind in a module's `__all__`."""
    module = import_module(module_name)
    lines = [f".. currentmodule:: {module_name}"]
    for name in module.__all__:
        item = getattr(module, name)
        if kind_of(item) != kind:
            continue
        lines += ["", f".. auto{'function' if kind == 'functions' else 'class'}:: {name}"]
        if kind != "functions" and (members := public_members(item)):
            lines += [f"   :members: {', '.join(members)}", "   :member-order: bysource"]
    return "\n".join(["```{eval-rst}", *lines, "```"])


def kind_of(item: Any) -> str | None:
    """Say in which section of the reference a public object belongs."""
    if not inspect.isclass(item):
        return "functions" if callable(item) else None
    if item.__name__ == "Project":
        return "project"
    if issubclass(item, BaseModel):
        return "model"
    return "results" if hasattr(item, "to_dict") else "classes"


def public_members(kind: type) -> list[str]:
    """List the methods and properties of a class that the reference shows."""
    if kind.__name__ in PUBLIC_MEMBERS:
        return PUBLIC_MEMBERS[kind.__name__]
    if issubclass(kind, BaseModel):
        return ["replace"]
    return [
        name
        for name, member in vars(kind).items()
        if not name.startswith("_")
        and (inspect.isroutine(member) or isinstance(member, property))
        and inspect.getdoc(getattr(kind, name))
    ]


def shorten_signature(
    app: Sphinx, what: str, name: str, item: Any, options: Any, signature: str, returns: Any
) -> tuple[str, None] | None:
    """Hide the arguments of a class that only the package creates, and those of nested defaults."""
    if what != "class":
        return None
    if kind_of(item) == "results" or item is hybridopt.Run:
        return "", None
    for field in getattr(item, "model_fields", {}).values():
        if isinstance(field.default, BaseModel):
            signature = signature.replace(repr(field.default), f"{type(field.default).__name__}()")
    return signature, None
