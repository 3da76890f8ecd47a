"""What every docstring must have. That it can be understood is for a reader to say."""

import ast
import inspect
import re

import pytest
from helpers import ROOT
from released_objects import MAKERS

import sage_vahlen

SOURCES = sorted((ROOT / "sage_vahlen").rglob("*.py"))
#: A longer function must say what it takes and gives.
MAX_LINES_WITHOUT_DOCSTRING = 15
SLOW_TO_MAKE = ("CensusTable", "VolumeEstimate")


def is_ours(thing):
    return str(getattr(thing, "__module__", "")).startswith("sage_vahlen")


def public_classes():
    """The classes of all that users can hold, and those whose docstrings have examples."""
    exported = [getattr(sage_vahlen, name) for name in sage_vahlen.__all__]
    held = [type(make()) for name, make in MAKERS.items() if not name.startswith(SLOW_TO_MAKE)]
    classes = [*filter(inspect.isclass, exported), *held]
    return {base.__name__ for cls in classes for base in cls.__mro__ if is_ours(base)}


def definitions(kind):
    for path in SOURCES:
        tree = ast.parse(path.read_text())
        for node in ast.walk(tree):
            if isinstance(node, kind):
                yield path, node, node in tree.body


def is_offered(method):
    """An abstract method is documented for users where it is answered."""
    is_abstract = ast.unparse(method.body[-1]) == "raise NotImplementedError"
    return not method.name.startswith("_") and not is_abstract


def public_functions():
    held = public_classes()
    for _, node, is_at_the_top in definitions(ast.FunctionDef):
        if is_at_the_top and node.name in sage_vahlen.__all__:
            yield node.name, node
    for _, cls, _ in definitions(ast.ClassDef):
        if cls.name in held or "sage: " in (ast.get_docstring(cls) or ""):
            for node in cls.body:
                if isinstance(node, ast.FunctionDef) and is_offered(node):
                    yield f"{cls.name}.{node.name}", node


def omissions(function):
    """What the docstring of a public function lacks."""
    text, given = ast.get_docstring(function) or "", function.args
    arguments = [*given.posonlyargs, *given.args, *given.kwonlyargs, given.vararg, given.kwarg]
    described = text.partition("INPUT:")[2].partition("OUTPUT:")[0]
    names = [argument.arg for argument in arguments if argument and argument.arg != "self"]
    return [
        *(f"INPUT for {name}" for name in names if not re.search(rf"``\**{name}``", described)),
        *(part for part in ("OUTPUT:", "EXAMPLES:", "sage: ") if part not in text),
    ]


def test_public_functions_have_input_output_and_examples():
    functions = dict(public_functions())
    assert len(functions) > 300
    assert {name: omissions(node) for name, node in functions.items() if omissions(node)} == {}


def test_an_omission_is_noticed():
    (function,) = ast.parse('def f(n, projective): "INPUT: ``n`` OUTPUT: ``projective``"').body
    assert omissions(function) == ["INPUT for projective", "EXAMPLES:", "sage: "]


@pytest.mark.parametrize("name", sage_vahlen.__all__)
def test_every_public_name_has_an_example(name):
    assert "sage: " in getattr(sage_vahlen, name).__doc__


def test_modules_classes_and_long_functions_have_docstrings():
    missing = [
        f"{path.name}: {getattr(node, 'name', 'the module')}"
        for path, node, _ in definitions(ast.Module | ast.ClassDef | ast.FunctionDef)
        if not ast.get_docstring(node)
        and not (
            isinstance(node, ast.FunctionDef)
            and node.end_lineno - node.lineno < MAX_LINES_WITHOUT_DOCSTRING
        )
    ]
    assert missing == []


def is_number(node):
    constants = [part.value for part in ast.walk(node) if isinstance(part, ast.Constant)]
    return bool(constants) and all(type(value) in (int, float) for value in constants)


def test_a_tuning_constant_says_what_it_bounds():
    for path, node, is_at_the_top in definitions(ast.Assign):
        if is_at_the_top and ast.unparse(node.targets[0]).isupper() and is_number(node.value):
            above = path.read_text().splitlines()[node.lineno - 2]
            assert isinstance(node.targets[0], ast.Name) and above.startswith("#"), (path, above)
