"""The DAFC on products of hyperbolic spaces: its runs, and what they return."""

import json
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from helpers import hurwitz_group_over, maximal_group, quaternion_algebra
from sage.all import QQ, RDF, matrix, vector

from sage_vahlen import (
    BianchiGroup,
    DAFCRunner,
    FileFormatError,
    IncompleteRunError,
    NormOneGroup,
    TooLargeError,
    eichler_order,
    exceptional_components,
    export,
    maximal_order,
    unit_group,
    use_threads,
    verify_certificate,
)
from sage_vahlen.algebra.quaternion.places import STANDARD_POINT
from sage_vahlen.algebra.quaternion.table import MultiplicationTable
from sage_vahlen.engines.dafc.products.boxes import Boxes
from sage_vahlen.engines.dafc.products.caps import CapSearch, caps_contain
from sage_vahlen.support.checkpoint import _checksum

TWO_PLANES = ("x^2 - 2", "-1", "7")
PLANE_AND_SPACE = ("x^3 - 2", "x + 1", "-1")
SMALL = ("x^2 - 2", "-1", "x + 3")
TRIANGLE = ("x^3 + x^2 - 2*x - 1", "x", "x")
WEEKS = ("x^3 - x^2 + 1", "-3", "-x^2 - 1")


@pytest.mark.parametrize(
    ("algebra", "dimensions", "most"),
    [
        (TWO_PLANES, (2, 2), 6),
        (PLANE_AND_SPACE, (2, 3), 4),
        (TRIANGLE, (2,), 2),
        (WEEKS, (3,), 3),
        (("x^2 + 1", "4*x - 1", "5*x + 1"), (3,), 4),
        (("x^4 + 1", "x - 1", "17"), (3, 3), 6),
        (("x^3 - x^2 - 2*x + 1", "-1", "x"), (2, 2), 4),
        (("2*x^2 - 3", "-1/3", "x/5"), (2,), 16),
    ],
)
def test_a_run_ends_with_few_generators(algebra, dimensions, most, tmp_path):
    group = maximal_group(*algebra)
    result = DAFCRunner(group).run()
    assert group.space_dimensions() == dimensions
    assert 2 <= len(result.gens()) <= most
    assert all(g.value().reduced_norm() == 1 and g.value() in group for g in result.gens())
    result.save_certificate(tmp_path / "proof.json")
    assert "subgroup of finite index" in verify_certificate(tmp_path / "proof.json")


@pytest.mark.long
def test_the_hurwitz_order_over_the_seventh_roots_of_unity():
    result = DAFCRunner(hurwitz_group_over(7)).run()
    assert len(result.gens()) <= 20 and result.verify()


@pytest.mark.parametrize("algebra", [SMALL, ("x^2 - x - 1", "-1", "x + 3")])
def test_coset_enumeration_confirms_the_index_over_real_quadratic_fields(algebra):
    assert DAFCRunner(maximal_group(*algebra)).run().index() == 1


@pytest.mark.long
@pytest.mark.parametrize("identifier", [(40, 1), (48, 1)])
def test_coset_enumeration_confirms_the_index_in_a_component(identifier):
    group = exceptional_components(identifier)[-1].norm_one_group()
    result = DAFCRunner(group).run()
    assert result.index() <= 2 and group.subgroup([*result.gens(), -1]).index() == 1


def test_a_smaller_order_and_congruence_subgroups():
    algebra = quaternion_algebra(*TRIANGLE)
    group = NormOneGroup(maximal_order(algebra))
    x = algebra.base_ring().gen()
    klein = group.principal_congruence_subgroup(2 - x)
    for smaller in (NormOneGroup(eichler_order(algebra, 2)), group.gamma1(2 - x), klein):
        result = DAFCRunner(smaller).run()
        assert all(g in smaller for g in result.gens()) and result.verify()
        assert all(g in smaller for g in smaller.finite_index_gens())
    # Klein's quartic has genus 3, and no subgroup of finite index has fewer generators.
    assert -1 not in klein and len(DAFCRunner(klein).run().gens()) >= 6
    assert len(klein.finite_index_gens()) >= 6


@pytest.mark.parametrize("kind", ["gamma0", "gamma1", "principal_congruence_subgroup"])
def test_short_relators_give_all_of_a_subgroup(kind):
    group = maximal_group(*SMALL)
    subgroup = getattr(group, kind)(3)
    generators = subgroup.finite_index_gens()
    assert all(g in subgroup for g in generators) and len(generators) < 40
    assert group.subgroup([*generators, -1]).index() == subgroup.projective_index()


def test_all_the_units_up_to_finite_index():
    units = unit_group(maximal_order(quaternion_algebra(*SMALL)))
    assert units.subgroup(units.finite_index_gens()).index() == 4
    assert units.subgroup(NormOneGroup(units._ring.order()).finite_index_gens()).index() > 10**9


def test_the_steps_shrink_bf():
    runner = DAFCRunner(maximal_group(*PLANE_AND_SPACE))
    earlier, witnesses = runner.BF(), []
    while not runner.is_finished():
        witnesses.append(runner.witness())
        assert witnesses[-1] in runner.BF() and witnesses[-1] in earlier
        with pytest.raises(IncompleteRunError):
            runner.result()
        earlier = runner.BF()
        runner.step()
    assert len(witnesses) > 2 and runner.witness() is None and runner.BF().is_empty()
    assert not any(point in runner.BF() for point in witnesses)
    with pytest.raises(ValueError, match="non-zero vectors of the lengths"):
        earlier.__contains__(((1, 0), (0, 1)))


def test_the_boxes_of_a_depth_fill_the_spheres():
    boxes = Boxes((2, 3))
    corners = boxes.corners(boxes.at_depth(5))
    lows, highs = corners.min(axis=2), corners.max(axis=2)
    for point in np.random.default_rng(1).normal(size=(50, 2, 3)) * [[1, 1, 0], [1, 1, 1]]:
        point /= abs(point).max(axis=1, keepdims=True)
        assert ((lows <= point) & (point <= highs)).all(axis=(1, 2)).sum() == 1


def test_a_cap_is_where_the_matrix_shortens():
    action = maximal_group(*TRIANGLE)._product_action()
    runner = DAFCRunner(maximal_group(*TRIANGLE)).step()
    rows = runner._covering.neighbours.listed[:40]
    for angle in np.linspace(0, 3, 7):
        corners = np.tile([np.cos(2 * angle), np.sin(2 * angle), 0], (len(rows), 1, 4, 1))
        line = vector(RDF, [np.cos(angle), np.sin(angle)])
        lengths = [(matrix(h.real) * line).norm() for (h,) in action.matrices(rows)]
        assert caps_contain(action, rows, corners).tolist() == [x < 1 for x in lengths]


def test_threads_and_executors_change_nothing(monkeypatch):
    monkeypatch.setattr("sage_vahlen.engines.dafc.products.covering._TASK", 50)
    group = maximal_group(*PLANE_AND_SPACE)
    expected = DAFCRunner(group).run()
    use_threads(1)
    try:
        assert DAFCRunner(group).run() == expected
    finally:
        use_threads()
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, get_context("fork"))):
        with pool:
            assert DAFCRunner(group, executor=pool).run() == expected


def test_a_run_goes_on_after_a_stop(tmp_path, monkeypatch):
    group, path = maximal_group(*PLANE_AND_SPACE), tmp_path / "state.json"
    expected = DAFCRunner(group).run()
    with pytest.raises(IncompleteRunError, match="time limit") as stopped:
        DAFCRunner(group, timeout=1e-9).run()
    assert stopped.value.runner.run() == expected

    runner = DAFCRunner(group, checkpoint=path).step().step()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(CapSearch, "__call__", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        runner.run()
    for resumed in (DAFCRunner(group, checkpoint=path), pickle.loads(pickle.dumps(runner))):
        assert runner.witness() in resumed.BF() and resumed._covering.closed()[0].size
        assert resumed.run().verify()
    assert runner.run() == expected == pickle.loads(pickle.dumps(expected))


@pytest.mark.parametrize(("row", "cause"), [(0, "outside the group"), (-1, "not covered")])
def test_a_false_checkpoint_is_refused(row, cause, tmp_path):
    group, path = maximal_group(*PLANE_AND_SPACE), tmp_path / "state.json"
    DAFCRunner(group, checkpoint=path).step().step()
    with pytest.raises(FileFormatError, match="another group"):
        DAFCRunner(maximal_group(*WEEKS), checkpoint=path)
    document = json.loads(path.read_text())
    document["points"][row][-1] += 1
    path.write_text(json.dumps(document | {"sha256": _checksum(document)}))
    with pytest.raises(FileFormatError, match=cause):
        DAFCRunner(group, checkpoint=path)


def test_what_has_no_meaning_says_so():
    group = maximal_group(*WEEKS)
    runner = DAFCRunner(group)
    for call in (
        runner.norm,
        runner.run().stop_norm,
        runner.run().hyperplane_norm,
        lambda: runner.run(max_norm=5),
        lambda: DAFCRunner(group, max_norm=5),
    ):
        with pytest.raises(ValueError, match="norms have no meaning"):
            call()
    with pytest.raises(ValueError, match="no backend"):
        DAFCRunner(group, "qepcad")
    with pytest.raises(ValueError, match="an executor is for"):
        DAFCRunner(BianchiGroup(1), executor=ThreadPoolExecutor(1))
    with pytest.raises(TypeError, match="executor"):
        DAFCRunner(group, executor=2)
    with pytest.raises(ValueError, match="congruence subgroup"):
        DAFCRunner(group.subgroup([-1]))
    with pytest.raises(ValueError, match="ring of matrices"):
        DAFCRunner(maximal_group("x^3 - 2", "1", "x"))
    with pytest.raises(TypeError, match="NormOneGroup"):
        DAFCRunner(unit_group(group))


def test_a_hopeless_size_is_refused_at_once():
    with pytest.raises(TooLargeError, match=r"covolume is about .*e\+.*2 split places"):
        DAFCRunner(maximal_group(*PLANE_AND_SPACE).gamma1(7))
    with pytest.raises(TooLargeError, match="1 split place "):
        DAFCRunner(maximal_group(*WEEKS).principal_congruence_subgroup(QQ(11)))


def test_a_result_is_exported():
    text = export(DAFCRunner(maximal_group(*WEEKS)).run(), "gp")
    assert "finite index" in text and "presentation" not in text


def test_a_generator_that_is_longer_than_the_neighbours():
    algebra = quaternion_algebra("x^2 - 2", "-1", "-3/2*x - 1/2")
    i, j, _ = algebra.gens()
    assert DAFCRunner(NormOneGroup([i, 2 * j, algebra.base_ring().gen()])).run().verify()


def test_a_product_that_doubles_cannot_hold_is_refused():
    algebra = quaternion_algebra(*TWO_PLANES)
    table = MultiplicationTable(algebra, matrix.diagonal(QQ, [1] + [2**29 + 1] * 7), STANDARD_POINT)
    rows = table.rows([(2**29 + 1) * algebra.gen(1)])
    with pytest.raises(TooLargeError):
        table.multiply(rows, rows)
