"""The rules of the manual's page on architecture."""

import ast
import inspect

import pytest
from helpers import ROOT

import sage_vahlen

PACKAGE = ROOT / "sage_vahlen"
LAYERS = ["support", "algebra", "geometry", "dafc", "domain", "groups", "group_rings"]


def layer(parts):
    return LAYERS.index(parts[0]) if parts and parts[0] in LAYERS else len(LAYERS)


@pytest.mark.parametrize("name", LAYERS)
def test_imports_point_one_way(name):
    for path in (PACKAGE / name).rglob("*.py"):
        package = path.relative_to(PACKAGE).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = (
                    *package[: len(package) + 1 - node.level],
                    *(node.module or "").split("."),
                )
                assert layer(target) <= LAYERS.index(name), f"{path} imports {target}"


def test_the_algorithms_never_ask_which_family_they_have():
    for path in [*(PACKAGE / "dafc").glob("*.py"), *(PACKAGE / "domain").glob("*.py")]:
        names = {
            node.id for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.Name)
        }
        assert not {name for name in names if name.endswith(("SL2", "Group"))} - {
            "FreeGroup",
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
