from sage_vahlen import __version__

project = "sage_vahlen"
author = "The sage_vahlen developers"
release = __version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
default_role = "math"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "exclude-members": "Element"}
add_module_names = False
html_show_copyright = False
mathjax3_config = {"tex": {"macros": {"ZZ": r"\mathbb{Z}", "QQ": r"\mathbb{Q}"}}}
