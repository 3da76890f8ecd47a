"""The rules of the manual's page on architecture."""

import ast
import inspect
from graphlib import TopologicalSorter

from helpers import MATRIX_GROUPS, ROOT, fuchsian_group

import sage_vahlen
from sage_vahlen import VahlenGroup

PACKAGE = ROOT / "sage_vahlen"
SOURCES = sorted(PACKAGE.rglob("*.py"))
LAYERS = [
    "support",
    "linear",
    "finite",
    "algebra",
    "words",
    "geometry",
    "dafc",
    "dirichlet",
    "voronoi",
    "tiling",
    "homology",
    "groups",
    "subgroups",
    "families",
    "group_rings",
    "certificates",
    "survey",
]


def imports(path):
    """The modules that a file imports, each with the line before the import."""
    package, lines = path.relative_to(PACKAGE).parts[:-1], path.read_text().splitlines()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            start = (*package[: len(package) + 1 - node.level], *filter(None, [node.module]))
            for alias in node.names:
                folder = PACKAGE.joinpath(*".".join(start).split("."))
                target = folder / alias.name if folder.is_dir() else folder
                if not target.with_suffix(".py").exists() and folder.is_dir():
                    target = folder / "__init__"
                yield target.with_suffix(".py"), lines[node.lineno - 2]


def layer(path):
    first = path.relative_to(PACKAGE).parts[0]
    return LAYERS.index(first) if first in LAYERS else len(LAYERS)


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


def test_imports_point_one_way():
    for path in SOURCES:
        for target, _ in imports(path):
            assert layer(target) <= layer(path), f"{path} imports {target}"


def test_a_circle_of_imports_gives_its_reason():
    graph = {
        path: [target for target, above in imports(path) if "# A circle: " not in above]
        for path in SOURCES
    }
    assert len(list(TopologicalSorter(graph).static_order())) >= len(SOURCES)


def test_families_stand_on_few_classes():
    for group in (*MATRIX_GROUPS, fuchsian_group(6), VahlenGroup(1).gamma0(2)):
        ours = {
            cls.__name__.removesuffix("_with_category")
            for cls in type(group).__mro__
            if cls.__module__.startswith("sage_vahlen")
        }
        assert len(ours) - 1 <= 5, ours


def test_the_algorithms_never_ask_which_family_they_have():
    for path in [
        *(PACKAGE / "dafc").glob("*.py"),
        *(PACKAGE / "dirichlet").glob("*.py"),
        *(PACKAGE / "tiling").glob("*.py"),
    ]:
        names = {
            node.id for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Name)
        }
        assert not {name for name in names if name.endswith(("SL2", "Group"))} - {
            "ActingGroup",
            "TiledGroup",
            "PresentedGroup",
            "CuspGroup",
        }


def test_every_public_name_has_an_example():
    for name in sage_vahlen.__all__:
        thing = getattr(sage_vahlen, name)
        assert "sage: " in thing.__doc__, name
        for cls in inspect.getmro(thing) if inspect.isclass(thing) else ():
            for key, member in (
                vars(cls).items() if cls.__module__.startswith("sage_vahlen") else ()
            ):
                if inspect.isfunction(member) and not key.startswith("_"):
                    assert "sage: " in (member.__doc__ or ""), f"{cls.__name__}.{key}"
