"""The checker on certificates of version 3, true and false."""

import json
from copy import deepcopy
from functools import cache

import pytest
from helpers import maximal_group

from sage_vahlen import DAFCRunner, FileFormatError, VerificationError, verify_certificate
from sage_vahlen.algebra.scalars import rational_coordinates

PLANE_AND_SPACE = ("x^3 - 2", "x + 1", "-1")


@cache
def result():
    return DAFCRunner(maximal_group(*PLANE_AND_SPACE)).run()


@pytest.fixture
def document():
    return deepcopy(result()._document())


@pytest.fixture
def check(tmp_path):
    def check(document):
        (tmp_path / "proof.json").write_text(json.dumps(document))
        return verify_certificate(tmp_path / "proof.json")

    return check


def written(x):
    return [list(map(str, rational_coordinates(x)))]


def test_the_verdict_names_the_group(document, check):
    assert "finite index in the norm-one group of an order in (a + 1, -1) over Q[a]/(a^3 - 2)" in (
        check(document)
    )
    subgroup = maximal_group(*PLANE_AND_SPACE).principal_congruence_subgroup(
        result().group().coefficient_algebra().base_ring().gen()
    )
    assert "congruence subgroup" in check(DAFCRunner(subgroup).run()._document())


@pytest.mark.parametrize("position", [0, 1, 100, -1])
def test_one_box_is_missing(position, document, check):
    del document["witness"]["boxes"][position]
    with pytest.raises(VerificationError, match="do not cover"):
        check(document)


def test_another_box_does_not_make_up_for_a_missing_one(document, check):
    boxes = document["witness"]["boxes"]
    boxes[-1] = boxes[-2]
    with pytest.raises(VerificationError, match="do not cover"):
        check(document)


def test_one_element_for_two_halves(document, check):
    boxes = document["witness"]["boxes"]
    document["witness"]["boxes"] = [*boxes[:-2], [boxes[-1][0] // 2**6, *boxes[-1][1:]]]
    with pytest.raises(VerificationError, match="not in the caps"):
        check(document)


@pytest.mark.parametrize("position", [0, 57, -1])
def test_a_box_has_the_wrong_word(position, document, check):
    boxes = document["witness"]["boxes"]
    boxes[position][1:] = boxes[len(boxes) // 2][1:]
    with pytest.raises(VerificationError, match=f"box {boxes[position][0]} is not in the caps"):
        check(document)


def test_the_identity_covers_nothing(document, check):
    document["witness"]["boxes"][0][1:] = [1, -1]
    with pytest.raises(VerificationError, match="not in the caps"):
        check(document)


def test_the_generators_of_a_subgroup_of_infinite_index(document, check):
    # Powers of one element generate a cyclic group.
    g = next(
        g for g in result().gens() + (result().gens()[0] * result().gens()[-1],) if g.order() > 99
    )
    document["generators"] = [written(g.value())] * document["generator_count"]
    with pytest.raises(VerificationError):
        check(document)
    document["witness"]["products"] = [[1, -1]] * len(document["witness"]["products"])
    with pytest.raises(VerificationError, match="not in the caps"):
        check(document)


def test_a_generator_is_outside_the_group(document, check):
    algebra = result().group().coefficient_algebra()
    i, j, _ = algebra.gens()
    for x, cause in ((2 * j, "norm is not 1"), ((3 + 4 * j) / 5, "not in the lattice")):
        document["generators"][0] = written(x)
        with pytest.raises(VerificationError, match=f"generator 1 .*{cause}"):
            check(document)


def test_products_that_explode_are_refused(document, check):
    products = document["witness"]["products"]
    count = document["generator_count"] + len(products)
    products += [[number, number] for number in range(count, count + 200)]
    products += [[1, 2]] + [[number, number] for number in range(count + 201, count + 400)]
    with pytest.raises(VerificationError, match="could not be finished"):
        check(document)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("witness", "method"), "dirichlet", "covering"),
        (("witness", "base_point"), ["0", "-1"], "positive height"),
        (("witness", "base_point"), ["0"], "lists of 2 numbers"),
        (("witness", "products", 0), [1, 10**6], "not listed before"),
        (("witness", "products", 0), [0, 1], "not listed before"),
        (("witness", "boxes", 0), [3, 1], "no box with the number 3"),
        (("witness", "boxes", 0), [2**70, 1], "number of a box"),
        (("witness", "boxes", 0), [100], "a number and a word"),
        (("witness", "boxes", 0), [100, 0], "an element that it does not list"),
        (("witness", "boxes", 0), [100, True], "integers"),
        (("group", "field"), ["-8", "0", "0", "1"], "reducible"),
        (("group", "invariants", 0), ["0", "0", "0"], "is zero"),
        (("group", "basis", 0, 0), "1/2", "Hermite basis|not closed"),
        (("group", "family"), "linear", "groups of quaternions"),
        (("claim",), "the generators generate the whole group", "unknown claim"),
    ],
)
def test_a_malformed_file(path, value, cause, document, check):
    place = document
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(FileFormatError, match=cause):
        check(document)
