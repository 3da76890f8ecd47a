"""A bad certificate is refused before its group is built, and a verdict identifies the group."""

import json
from copy import deepcopy

import pytest
from helpers import ROOT, fuchsian_group
from sage.all import QQ, QuadraticField, matrix
from test_certificates import check, set_item

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    FileFormatError,
    NormOneGroup,
    VahlenGroup,
    VerificationError,
    group_from_name,
    unit_group,
    verify_certificate,
)
from sage_vahlen.certificates import checker
from sage_vahlen.certificates.group_name import group_name
from sage_vahlen.certificates.matrix_ring import RingOfMatrices
from sage_vahlen.files import description

SAMPLES = {
    path.stem.removeprefix("certificate-"): json.loads(path.read_text())
    for path in sorted((ROOT / "tests" / "samples").glob("certificate-*.json"))
}
LONG = str(10**28 + 331)


@pytest.fixture
def refused_first(monkeypatch, tmp_path):
    def build(_):
        pytest.fail("the group was built")

    def refuse(document, cause):
        with pytest.raises((FileFormatError, VerificationError), match=cause):
            check(document, tmp_path)

    monkeypatch.setattr(checker, "read_group", build)
    monkeypatch.setattr(checker, "read_ring", build)
    return refuse


def tampered(name, *path):
    document = deepcopy(SAMPLES[name])
    set_item(*path)(document)
    return document


def paths_to_values(value, path=()):
    """The path to every field of a JSON value, and to the last item of every list."""
    if path:
        yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from paths_to_values(item, (*path, key))
    elif isinstance(value, list) and value:
        yield from paths_to_values(value[-1], (*path, -1))


@pytest.mark.parametrize("name", SAMPLES)
def test_a_wrong_type_anywhere(name, refused_first):
    for path in paths_to_values(SAMPLES[name]):
        for wrong in (True, "x", {}, [[[[]]]]):
            refused_first(tampered(name, *path, wrong), None)


@pytest.mark.parametrize("name", SAMPLES)
def test_wrong_counts(name, refused_first):
    last = SAMPLES[name]["generators"][-1]
    refused_first(tampered(name, "generator_count", 1), "generator_count is wrong")
    refused_first(tampered(name, "generators", -1, last * 2), "generator .*: expected")
    refused_first(tampered(name, "generators", -1, 0, [*last[0], "0"]), "generator .*: expected")


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("1-quaternion", ("group", {"family": "vahlen", "n": 9}), "4 lists of 256"),
        ("1-quaternion", ("group", {"family": "vahlen", "n": 10**100}), "limit of 9"),
        ("1-clifford", ("group", "squares", ["-" + LONG] * 8), "256 lists of 256"),
        ("1-congruence", ("group", "ambient", {"family": "vahlen", "n": 9}), "lattice"),
        ("2-dirichlet", ("witness", "gram", [[0] * 6]), "must have 6 rows"),
        ("2-dirichlet", ("witness", "simplices", 0, 0, 10**6), "does not list"),
        ("2-voronoi", ("witness", "tiles", 0, "form", [1]), "lists of 10 integers"),
        ("2-voronoi", ("witness", "tiles", 0, "stabilizer", [99]), "does not list"),
        ("2-linear", ("group", "size", 8), "128 lists of 128"),
        # To build a Kleinian group with these invariants, PARI would factor for many minutes.
        ("1-norm-one", ("group", "invariants", [[LONG, "1"], ["3", LONG]]), "reduced norm"),
        ("1-norm-one", ("group", "basis", 1, 0, "5/2"), "Hermite basis"),
        ("1-norm-one", ("group", "field", ["07", "0"]), "standard form"),
        ("1-norm-one", ("group", "field", [LONG, "1/" + LONG[:-1]]), "discriminant"),
        ("1-norm-one", ("generators", [[["1", *"0000000"]]] * 11), "commute"),
        ("1-norm-one", ("generators", 0, [["3/5", "0", "4/5", *"00000"]]), "lie in the order"),
    ],
)
def test_what_is_refused_first(name, change, cause, refused_first):
    refused_first(tampered(name, *change), cause)


def with_scalar_congruence(scalar):
    lattice = [[scalar if i == j else "0" for j in range(8)] for i in range(8)]
    ambient = SAMPLES["1-norm-one"]["group"]
    subgroup = {"family": "congruence", "ambient": ambient, "lattice": lattice}
    return tampered("1-norm-one", "group", subgroup)


def test_a_congruence_is_checked_first(refused_first):
    refused_first(with_scalar_congruence(LONG), "the congruences")


def test_a_fractional_lattice_is_refused_before_its_ambient_group(monkeypatch, tmp_path):
    monkeypatch.setattr(description, "_read_whole_group", lambda _: pytest.fail("it was built"))
    with pytest.raises(FileFormatError, match="not of finite index in the ring"):
        check(with_scalar_congruence("1/2"), tmp_path)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("generators", 0, 0, 0, "1/2"), "generator 1 is not in the group"),
        (("witness", "tiles", 0, "form", 0, -1), "positive definite"),
    ],
)
def test_what_is_refused_before_the_order_is_multiplied_out(change, cause, monkeypatch, tmp_path):
    monkeypatch.setattr(RingOfMatrices, "require_closed", lambda _: pytest.fail("it was"))
    with pytest.raises(VerificationError, match=cause):
        check(tampered("2-linear", *change), tmp_path)


def test_a_lattice_that_is_no_ring_is_still_refused(tmp_path):
    """The square of the third matrix is not in the span, but all the quick checks pass."""
    basis = [list("100010001"), list("010100000"), list("000001010")]
    tile = {"form": [1, 0, 1, 0, 0, 1], "stabilizer": [], "crossings": []}
    document = SAMPLES["2-matrices"] | {
        "group": {"family": "matrices", "size": 3, "basis": basis},
        "generators": [[["-1", "0", "0"]]],
        "generator_count": 1,
        "witness": {"method": "voronoi", "tiles": [tile]},
    }
    with pytest.raises(FileFormatError, match="not an order"):
        check(document, tmp_path)


def name_of(group):
    return group_name(group, group._description())


def conjugate_of_the_modular_group(n):
    return NormOneGroup([matrix([[0, QQ(1) / n], [0, 0]]), matrix([[0, 0], [n, 0]])]).ambient()


def test_different_groups_have_different_names():
    modular, gaussian, fuchsian = VahlenGroup(1), BianchiGroup(1), fuchsian_group(6)
    i = gaussian.coefficient_algebra().gen()
    other_gaussian = BianchiGroup(QuadraticField(-4, "a"))
    groups = [
        *(group_from_name(f"clifford:-1,-3:max{k}") for k in (1, 2)),
        *(modular.gamma0(5), modular.gamma0(7), modular.gamma1(5)),
        modular.principal_congruence_subgroup(5),
        *(modular.gamma0(5).conjugate(modular([[1, 0], [k, 1]])) for k in (1, 2)),
        *(gaussian.gamma0(2 + i), gaussian.gamma0(2 - i), unit_group(gaussian).gamma0(2 + i)),
        other_gaussian.gamma0(1 + other_gaussian.coefficient_algebra().gen()),
        *(fuchsian, fuchsian.gamma0(5), fuchsian.gamma1(5), group_from_name("maximal:6").gamma0(7)),
        *map(conjugate_of_the_modular_group, (2, 3)),
        *(VahlenGroup(4).gamma0(3).conjugate(VahlenGroup(4)([[1, 0], [k, 1]])) for k in (1, 2)),
    ]
    assert len(set(map(name_of, groups))) == len(groups)


def test_names_that_can_be_read():
    group = BianchiGroup(5)
    level = [2, 1 + group.coefficient_algebra().gen()]
    assert name_of(group.gamma0(level)) == (
        "Gamma_0(2, a + 1), a congruence subgroup in SL_2(Z[sqrt(-5)]), "
        "where a is a root of x^2 + 5"
    )
    assert name_of(VahlenGroup(3).gamma1(4)).startswith("Gamma_1(4), a congruence subgroup")
    assert name_of(unit_group(group).gamma0(3)).startswith("Gamma_0(3), a congruence subgroup")
    assert name_of(fuchsian_group(6).gamma0(5)).startswith("1 + J of level 5, a congruence")


def test_two_clifford_orders_get_two_verdicts(tmp_path):
    verdicts = set()
    for name in ("clifford:-1,-3:max1", "clifford:-1,-3:max2"):
        DAFCRunner(group_from_name(name)).run().save_certificate(tmp_path / "proof.json")
        verdicts.add(verify_certificate(tmp_path / "proof.json").partition(" index in ")[2])
    assert len(verdicts) == 2 and all("the order has the basis (1, " in x for x in verdicts)
