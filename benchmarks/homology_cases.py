"""The benchmark's cases for homology and Hecke operators. Each starts from the group's name."""

from __future__ import annotations

from collections.abc import Callable

from sage.all import libgap

from sage_vahlen import group_from_name, unit_group
from sage_vahlen.files.level_text import read_level_text

Work = Callable[[], object]
TOP_DEGREE = 5


def _listed(groups: list[list[int]]) -> str:
    return f"H_2 = {groups[1]}, H_{TOP_DEGREE} = {groups[-1]}"


def homology(name: str) -> Work:
    def work() -> str:
        group = group_from_name(name)
        return _listed([list(group.homology(n)) for n in range(1, TOP_DEGREE + 1)])

    return work


def homology_by_hap(name: str) -> Work:
    """HAP reads a stored complex. Loading the package is not timed."""
    if libgap.LoadPackage("hap") != libgap(True):
        return lambda: "HAP is not installed"

    def work() -> str:
        stored = libgap.ContractibleGcomplex(f"SL(2,O-{name.partition(':')[2]})")
        chains = stored.FreeGResolution(TOP_DEGREE + 1).TensorWithIntegers()
        return _listed([chains.Homology(n).sage() for n in range(1, TOP_DEGREE + 1)])

    return work


def third_homology(name: str) -> Work:
    return lambda: f"H_3 = {list(group_from_name(name).homology(3))}"


def betti_numbers(name: str) -> Work:
    return lambda: group_from_name(name).betti_numbers()


def eigenvalues(text: str) -> Work:
    """Those at 25 primes, of every cuspidal system for GL_2 at a level: ``bianchi:1/100``."""
    name, level = text.split("/")

    def work() -> str:
        whole = unit_group(group_from_name(name))
        group = whole.gamma0(read_level_text(level, whole.coefficient_algebra()))
        module = group.hecke_module().cuspidal_submodule().new_submodule()
        primes = module.good_primes(200)[:25]
        systems = [part.system_of_eigenvalues(primes) for part in module.decomposition()]
        return f"index {group.index()}, {len(systems)} new systems"

    return work


def three_operators(text: str) -> Work:
    """T_2, T_3 and T_5 on the cuspidal H^2 at a level: ``maximal:11/j``."""
    name, level = text.split("/")

    def work() -> object:
        whole = group_from_name(name)
        group = whole.gamma0(read_level_text(level, whole.coefficient_algebra()))
        parts = group.hecke_module(2).cuspidal_submodule().decomposition()
        return [part.system_of_eigenvalues([2, 3, 5]) for part in parts]

    return work
