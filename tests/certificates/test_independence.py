"""The checker imports none of the searches, calls none of them, and works when they are broken."""

import ast
import subprocess
import sys
from importlib.util import find_spec, resolve_name

import pytest
from helpers import ROOT

from sage_vahlen import BianchiGroup, DAFCRunner, verify_certificate

SAMPLES = sorted((ROOT / "tests" / "samples").glob("certificate-*.json"))

#: The modules and folders that find what a certificate lists.
SEARCHES = [
    "actions",
    "finite",
    "tiling",
    "engines.dirichlet",
    "engines.voronoi",
    "engines.dafc.backends",
    "engines.dafc.boundary_set",
    "engines.dafc.box",
    "engines.dafc.candidates",
    "engines.dafc.products",
    "engines.dafc.runner",
    "engines.dafc.verification",
    "geometry.bounded_cone",
    "geometry._kernel",
    "linear._fincke_pohst",
    "linear._kernel.ellipsoid",
]
#: All that the checker may import.
ALLOWED = [
    "certificates",
    "support",
    "algebra",
    "groups.hyperbolic",
    "groups.model",
    "engines.dafc.certificate",
    "files.description",
    "geometry.hermitian",
    "linear.lattices",
    "linear.matrices",
]


def is_among(module, listed):
    return any(f"{module}.".startswith(f"sage_vahlen.{name}.") for name in listed)


def test_the_listed_modules_exist():
    """A name that is out of date would let the other tests pass, whatever the checker did."""
    assert [name for name in SEARCHES + ALLOWED if not find_spec(f"sage_vahlen.{name}")] == []


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield resolve_name("." * node.level + (node.module or ""), "sage_vahlen.certificates")


def test_the_checker_imports_no_search():
    paths = (ROOT / "sage_vahlen" / "certificates").glob("*.py")
    ours = {name for p in paths for name in imported_modules(p) if name.startswith("sage_vahlen")}
    assert "sage_vahlen.files.description" in ours
    assert [name for name in ours if not is_among(name, ALLOWED)] == []


def searches_called_by(work):
    called = set()
    sys.setprofile(lambda frame, event, argument: called.add(frame.f_globals.get("__name__")))
    try:
        work()
    finally:
        sys.setprofile(None)
    return sorted(name for name in called if is_among(name, SEARCHES))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_the_checker_calls_no_search(path):
    assert searches_called_by(lambda: verify_certificate(path)) == []


def test_the_call_of_a_search_would_be_seen():
    called = searches_called_by(lambda: DAFCRunner(BianchiGroup(2)).run())
    assert "sage_vahlen.engines.dafc.runner" in called


# A fresh process, because a group that has been computed keeps its results. Unlike the profiler,
# this sees the compiled searches too.
_WITH_BROKEN_SEARCHES = f"""
import sys
from sage_vahlen import BianchiGroup, verify_certificate
from sage_vahlen.groups.model import Model

def broken(*arguments, **options):
    raise SystemError("a search was called")

untouched = set({SEARCHES})
for name, module in list(sys.modules.items()):
    for key, value in list(vars(module).items()) if name.startswith("sage_vahlen") else ():
        home = f"{{getattr(value, '__module__', '')}}."
        for search in {SEARCHES}:
            if home.startswith(f"sage_vahlen.{{search}}.") and callable(value):
                setattr(module, key, broken)
                untouched.discard(search)
assert not untouched, f"nothing was broken in {{untouched}}"
for model in (models := [Model]):
    models += model.__subclasses__()
    for method in ("lift", "stabilizer", "mirrors", "nearby_search"):
        assert hasattr(model, method), method
        setattr(model, method, broken)
for path in sys.argv[1:]:
    print(verify_certificate(path))
BianchiGroup(5).dirichlet_domain()
"""


def test_the_checker_works_with_every_search_broken():
    command = [sys.executable, "-c", _WITH_BROKEN_SEARCHES, *SAMPLES]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.stdout.count("proved: ") == len(SAMPLES) == 11, result.stderr
    assert "a search was called" in result.stderr
