"""Sphinx's settings. `python run.py docs` builds the site into build/docs."""

import os
import sys
from importlib.metadata import version as installed_version
from pathlib import Path

os.environ["NUMBA_DISABLE_JIT"] = "1"  # Reading the docstrings needs no compiled code.
sys.path.insert(0, str(Path(__file__).parent / "extensions"))

project = "yard-env"
release = installed_version(project)
html_title = f"{project} {release}"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "api_reference",
    "navigation",
    "repository",
    "tables",
]
myst_heading_anchors = 4
highlight_language = "text"
smartquotes_action = "D"  # A quoted value must stay fit to paste into code.

default_role = "py:obj"  # In a docstring, a name in backticks becomes a link if the reference has it.
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_inherit_docstrings = False
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False
html_domain_indices = False
copybutton_exclude = ".linenos, .gp, .go"  # An example is copied without its prompts and its output.
