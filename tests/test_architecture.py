"""The rules of the manual's page on architecture."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT
from sage.all import GL, ZZ, SymmetricGroup

from sage_vahlen import VahlenGroup, unit_group

PACKAGE = ROOT / "sage_vahlen"
PYTHON_SOURCES = sorted(PACKAGE.rglob("*.py"))
SOURCES = [*PYTHON_SOURCES, *sorted(PACKAGE.rglob("*.pyx")), *sorted(PACKAGE.rglob("*.pxd"))]
LAYERS = [
    "support",
    "linear",
    "finite",
    "algebra",
    "words",
    "plot",
    "geometry",
    "actions",
    "engines",
    "tiling",
    "homology",
    "groups",
    "subgroups",
    "models",
    "families",
    "units",
    "hecke",
    "group_rings",
    "files",
    "certificates",
    "cli",
]
_RELATIVE_IMPORT = re.compile(r"^ *from (\.+)([\w.]*) c?import (\([^)]*\)|.*)", re.MULTILINE)


def module_of(path):
    return path.relative_to(PACKAGE).with_suffix("").parts


def imports(path):
    """The modules that a file imports anywhere, also inside a function or only for its types."""
    package = module_of(path)[:-1]
    for dots, name, imported in _RELATIVE_IMPORT.findall(path.read_text()):
        start = (*package[: len(package) + 1 - len(dots)], *filter(None, name.split(".")))
        if not PACKAGE.joinpath(*start).is_dir():
            yield start
            continue
        for member in imported.partition("#")[0].strip("()").split(","):
            module = (*start, member.split()[0])
            is_module = any(PACKAGE.joinpath(*start).glob(f"{module[-1]}.py*"))
            yield module if is_module else (*start, "__init__")


def layer(module):
    return LAYERS.index(module[0]) if module[0] in LAYERS else len(LAYERS)


def test_the_folders_are_the_layers_of_the_manual():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)
    page = (ROOT / "docs" / "architecture.rst").read_text()
    assert re.findall(r"^``(\w+)/`` ", page, re.MULTILINE) == LAYERS


def test_the_tests_have_the_folders_of_the_package():
    folders = {
        path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/**/test_*.py")
    }
    assert all((PACKAGE / folder).is_dir() for folder in folders)
    assert {folder.parts[0] for folder in folders} == set(LAYERS)


def test_imports_point_one_way():
    for path in SOURCES:
        for target in imports(path):
            assert layer(target) <= layer(module_of(path)), f"{path} imports {target}"


def test_no_engine_imports_another():
    for path in SOURCES:
        ours = module_of(path)[:2]
        engines = {target[:2] for target in imports(path) if target[0] == "engines"}
        assert ours[0] != "engines" or engines <= {ours}, path


def test_imports_form_no_circle():
    graph = {}
    for path in SOURCES:
        module = module_of(path)
        graph.setdefault(module, set()).update(set(imports(path)) - {module})
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def nodes(kind, paths=PYTHON_SOURCES):
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, kind):
                yield path, node


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_nothing_is_dispatched_by_a_guess():
    assert [str(path) for path, name in nodes(ast.Name) if name.id == "hasattr"] == []
    for path, node in nodes(ast.Compare):
        assert "in str(error)" not in ast.unparse(node), path


def test_the_algorithms_never_ask_which_family_they_have():
    paths = [path for path in PYTHON_SOURCES if module_of(path)[0] in ("engines", "tiling")]
    families = {"VahlenGroup", "BianchiGroup", "QuaternionSL2", "NormOneGroup", "unit_group"}
    assert not families & {name.id for _, name in nodes(ast.Name, paths)}


@pytest.mark.parametrize(
    ("make", "step"),
    [
        (lambda: unit_group(SymmetricGroup(3)), 0),
        (lambda: unit_group(GL(3, ZZ)), 1),
        (lambda: VahlenGroup(2), 2),
    ],
)
def test_a_group_and_its_subgroups_offer_only_what_they_can_do(make, step):
    offers = [
        ("gens", "presentation", "index_in"),
        ("homology", "torsion_orders", "cell_complex"),
        ("cusps", "genus", "to_snappy", "covolume", "hecke_module"),
    ]
    whole = make()
    for group in (whole, whole.principal_congruence_subgroup(2), whole.subgroup([-1])):
        for number, names in enumerate(offers):
            assert [name in dir(group) for name in names] == [number <= step] * len(names)
        if step < 2:
            with pytest.raises(AttributeError, match="does not act on a hyperbolic space"):
                group.cusps()


MISSPELT = """
from sage_vahlen.families.bianchi import BianchiGroup
from sage_vahlen.group_rings.ring_units import GroupRingUnitGroup
from sage_vahlen.subgroups.congruence import CongruenceSubgroup

def misspell(first: BianchiGroup, second: GroupRingUnitGroup, third: CongruenceSubgroup) -> None:
    first.covolme(), second.cusps(), third.indx()
"""


@pytest.mark.long
def test_mypy_refuses_a_misspelt_attribute_of_a_group(tmp_path):
    (tmp_path / "misspelt.py").write_text(MISSPELT)
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", tmp_path / "misspelt.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.count("[attr-defined]") == 3, done.stdout + done.stderr
