"""
Programs written against release 0.1.0 still find its names, methods and arguments.

``samples/interface-1.json`` was taken from that release, and is never written again. It has:

- ``names``: each name of ``__all__`` with its arguments;
- ``errors``: each error with the classes by which it can be caught;
- ``members``: lists of methods and attributes, each list named after its first member;
- ``kinds``: names from ``released_objects.MAKERS``, with the lists that those objects offer.

A method that could only raise an error on an object, such as ``cusps`` on GL_3(Z), is not listed
for it.
"""

import inspect
import json
from inspect import Parameter
from pathlib import Path

import pytest
from released_objects import MAKERS
from sage.all import QQ, ZZ

import sage_vahlen

RELEASED = json.loads((Path(__file__).with_name("samples") / "interface-1.json").read_text())
MEMBER_LISTS = {kind: entry["offer"] for entry in RELEASED["kinds"] for kind in entry["objects"]}
SLOW_TO_MAKE = ("CensusTable-betti", "VolumeEstimate-picard")
KINDS = [
    pytest.param(kind, marks=pytest.mark.long) if kind in SLOW_TO_MAKE else kind
    for kind in MEMBER_LISTS
]
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def parse(arguments):
    """The parameters of a text such as ``(n, base_ring=QQ)``."""
    function = eval(f"lambda {arguments[1:-1]}: None", {"QQ": QQ, "ZZ": ZZ})
    return list(inspect.signature(function).parameters.values())


def constructor(cls):
    """The function that receives the arguments of ``cls(...)``, after the class or the instance."""
    if "__classcall_private__" in vars(cls):
        return cls.__classcall_private__
    classcall = getattr(cls, "__classcall__", None)
    if getattr(classcall, "__module__", "").startswith("sage_vahlen"):
        return classcall
    return cls.__init__


def parameters(function):
    """The parameters that a caller fills, also for Sage's cached functions and unique parents."""
    if inspect.isclass(function):
        return parameters(constructor(function))[1:]
    if type(function).__name__.startswith("CachedMethodCaller"):
        return parameters(function.f)[1:]
    if type(function).__name__.endswith("CachedFunction"):
        return parameters(function.f)
    return list(inspect.signature(function).parameters.values())


def broken_calls(released, current):
    """The ways in which a call that fits the released parameters would now fail or differ."""
    by_name = {parameter.name: parameter for parameter in current}
    for position, old in enumerate(released):
        new = by_name.get(old.name)
        if old.kind in VARIADIC:
            if all(parameter.kind != old.kind for parameter in current):
                yield f"{old} is gone"
        elif new is None or new.kind not in (old.kind, Parameter.POSITIONAL_OR_KEYWORD):
            yield f"{old.name} is gone, or is passed in another way"
        elif old.kind != Parameter.KEYWORD_ONLY and current.index(new) != position:
            yield f"{old.name} has moved"
        elif old.default is not Parameter.empty and old.default != new.default:
            yield f"{old.name} no longer defaults to {old.default!r}"
    known = {parameter.name for parameter in released}
    for new in current:
        if new.name not in known and new.kind not in VARIADIC and new.default is Parameter.empty:
            yield f"{new.name} is new and has no default"


def faults(owner, member):
    """What is wrong with a member, which is written ``name(arguments)`` or only ``name``."""
    name, bracket, arguments = member.partition("(")
    if not hasattr(owner, name):
        return [f"{name} is gone"]
    if not bracket:
        return []
    current = parameters(getattr(owner, name))
    return [f"{name}: {fault}" for fault in broken_calls(parse(bracket + arguments), current)]


def test_public_names():
    assert {name.partition("(")[0] for name in RELEASED["names"]} <= set(sage_vahlen.__all__)
    assert [fault for name in RELEASED["names"] for fault in faults(sage_vahlen, name)] == []


def test_errors_are_caught_by_the_same_classes():
    for name, bases in RELEASED["errors"].items():
        assert set(bases) <= {base.__name__ for base in getattr(sage_vahlen, name).__mro__}


@pytest.mark.parametrize("kind", KINDS)
def test_methods(kind):
    thing = MAKERS[kind]()
    members = [member for name in MEMBER_LISTS[kind] for member in RELEASED["members"][name]]
    assert [fault for member in members for fault in faults(thing, member)] == []


@pytest.mark.parametrize(
    ("current", "is_compatible"),
    [
        ("(n, ring=QQ, *, check=True)", True),
        ("(n=1, ring=QQ, extra=None, check=True, **options)", True),
        ("(m, ring=QQ, *, check=True)", False),
        ("(n, ring=ZZ, *, check=True)", False),
        ("(n, ring, *, check=True)", False),
        ("(n, extra=None, ring=QQ, *, check=True)", False),
        ("(n, *, ring=QQ, check=True)", False),
        ("(n, /, ring=QQ, *, check=True)", False),
        ("(n, ring=QQ)", False),
        ("(n, ring=QQ, *, check=True, extra)", False),
    ],
)
def test_only_new_optional_arguments_are_compatible(current, is_compatible):
    broken = list(broken_calls(parse("(n, ring=QQ, *, check=True)"), parse(current)))
    assert (broken == []) == is_compatible
