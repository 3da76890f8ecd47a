"""The DAFC against the paper's values and against Sage, and its limits and interrupts."""

from dataclasses import replace
from itertools import count

import pytest
from helpers import fuchsian_group, kleinian_group, quaternion_group
from sage.all import QQ, SL2Z, Gamma, libgap, matrix, polytopes

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    IncompleteRunError,
    QuaternionSL2,
    VahlenGroup,
    VerificationError,
    show_progress,
    verify_finite_index,
)
from sage_vahlen.engines.dafc.boundary_set import BoundarySet
from sage_vahlen.engines.dafc.result import DAFCResult
from sage_vahlen.geometry.bounded_cone import BoundedCone
from sage_vahlen.support import progress

#: The discriminant or the invariants of a quaternion algebra, the paper's K, and the stopping norm.
NORMS = [
    (2, 3, 3),
    (3, 3, 3),
    (5, 4, 4),
    (7, 4, 8),
    (11, 5, 24),
    ((-1, -1), 3, 3),
    ((-1, -3), 5, 18),
    ((-2, -2), 6, 18),
]


@pytest.mark.parametrize(("name", "hyperplane_norm", "stop_norm"), NORMS, ids=str)
def test_quaternion_norms(name, hyperplane_norm, stop_norm):
    result = DAFCRunner(quaternion_group(name)).run()
    assert (result.hyperplane_norm(), result.stop_norm()) == (hyperplane_norm, stop_norm)
    assert result.verify() and "finite index" in repr(result)


@pytest.mark.parametrize(("n", "stop_norm"), [(1, 3), (2, 3), (3, 3), (4, 3), (5, 18), (6, 18)])
def test_vahlen_norms(n, stop_norm):
    result = DAFCRunner(VahlenGroup(n)).run()
    assert (result.hyperplane_norm(), result.stop_norm()) == (3, stop_norm)
    assert result.verify()


def test_the_papers_example():
    runner = DAFCRunner(VahlenGroup(4))
    result = runner.run()
    assert runner.B() == polytopes.hypercube(4).dilation(QQ("1/2"))
    shifts = {sign * v for v in CliffordNumbers(4).vector_basis() for sign in (1, -1)}
    assert {g.entries() for g in result.S()} == {(1, b, 0, 1) for b in shifts}
    assert result.index() == 1
    images = [g.to_quaternion() for g in result.generators()]
    assert QuaternionSL2(-1, -1).subgroup(images).index() == 4


@pytest.mark.parametrize(
    "group",
    [
        *(VahlenGroup(n).principal_congruence_subgroup(level) for n in (1, 2) for level in (2, 3)),
        VahlenGroup(3).principal_congruence_subgroup(2),
        pytest.param(VahlenGroup(4).principal_congruence_subgroup(2), marks=pytest.mark.long),
        VahlenGroup(4).gamma0(2),
        quaternion_group(2).gamma0(3),
        QuaternionSL2(-1, -2).gamma0(2),
        QuaternionSL2(-1, -1).principal_congruence_subgroup(2),
        BianchiGroup(2).gamma1(3),
        fuchsian_group(26),
        fuchsian_group(6).principal_congruence_subgroup(3),
        kleinian_group(7),
    ],
    ids=str,
)
def test_runs_finish(group):
    result = DAFCRunner(group).run()
    assert all(g in group for g in result.generators())
    assert result.verify() and result.polyhedron().has_finite_volume()


@pytest.mark.parametrize("level", [2, 3, 4])
def test_n_equal_1_agrees_with_sage(level):
    """For the principal congruence subgroups of SL_2(Z), the index is computed independently."""
    result = DAFCRunner(VahlenGroup(1).principal_congruence_subgroup(level)).run()
    matrices = [matrix(2, [x.real_part() for x in g.entries()]) for g in result.generators()]
    assert all(m in Gamma(level) for m in matrices)
    # The index of the subgroup that they generate, by Sage's word problem and GAP.
    free = libgap.FreeGroup(2)
    a, b = free.GeneratorsOfGroup()
    farey = SL2Z.farey_symbol()
    assert [g.order() for g in farey.generators()] == [4, 3]
    group = free / [a**4, b**3, a**2 * b / a**2 / b]
    family = free.One().FamilyObj()
    words = [family.AssocWordByLetterRep(list(farey.word_problem(SL2Z(m)))) for m in matrices]
    elements = [libgap.ElementOfFpGroup(group.One().FamilyObj(), word) for word in words]
    assert group.Index(group.Subgroup(elements)) == Gamma(level).index() * result.index()


def test_both_methods():
    group = QuaternionSL2(-1, -1)
    first, second = (DAFCRunner(group, method=method).run() for method in (1, 2))
    assert first.verify() and (first.index(), second.index()) == (4, 1)
    result = DAFCRunner(group.gamma0(2), method=1).run()
    assert result.verify()
    assert all(g.to_vahlen() in VahlenGroup(4).gamma0(2) for g in result.generators())


@pytest.mark.parametrize(
    "group", [BianchiGroup(19), QuaternionSL2(-1, -2), VahlenGroup(2).gamma0(3)], ids=str
)
def test_each_step_shows_the_bf_of_all_bisectors_so_far(group):
    """Against every orbit point, found with no symmetry and no caps."""
    runner = DAFCRunner(group)
    action = replace(group._action(), mirrors=tuple)
    space = action.space
    normals = list(action.walls)
    while not runner.is_finished():
        assert runner.witness() in BoundarySet(space, normals)
        # In these models the height of an orbit point equals the norm of its element.
        height = int(runner.step().norm())
        normals += [space.normal(p) for p in action.search.sphere(height) if action.lift(p)]
        assert BoundarySet(space, normals).is_empty() == runner.is_finished()
    assert runner.witness() is None and runner.result().stop_norm() == height


def test_limits_carry_the_partial_state():
    group = QuaternionSL2(-1, -3)
    whole = DAFCRunner(group).run()
    for limits in ({"max_norm": 17}, {"timeout": 1e-9}):
        for start in (lambda: DAFCRunner(group).run(**limits), DAFCRunner(group, **limits).run):  # noqa: B023
            with pytest.raises(IncompleteRunError) as stop:
                start()
            assert not stop.value.runner.is_finished()
            assert stop.value.runner.run() == whole
    assert DAFCRunner(group).run(max_norm=18) == whole


def test_a_run_goes_on_after_interrupts(monkeypatch):
    """Every other cut is interrupted half way, when the cone has changed and its owner has not."""
    group = quaternion_group(11)
    whole = DAFCRunner(group).run()
    runner = DAFCRunner(group)
    cut = BoundedCone.cut
    calls = count()

    def interrupted_cut(self, normal):
        # While the tracker is being built again, it is not yet the runner's.
        if runner._tracker is not None and next(calls) % 2 == 0:
            self.cone.cut(self.space.form(normal))
            raise KeyboardInterrupt
        return cut(self, normal)

    monkeypatch.setattr(BoundedCone, "cut", interrupted_cut)
    interrupts = 0
    while not runner.is_finished():
        try:
            runner.run()
        except KeyboardInterrupt:
            interrupts += 1
    assert interrupts > 2 and runner.result() == whole


def test_long_runs_show_progress(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    DAFCRunner(BianchiGroup(5)).run()
    assert capsys.readouterr().err == ""
    show_progress(True)
    DAFCRunner(BianchiGroup(5)).run()
    assert "DAFC: norm 7" in capsys.readouterr().err


def test_verify_fails_on_false_results():
    group = QuaternionSL2(-1, -3)
    result = DAFCRunner(group).run()
    stabilizer = result.stabilizer_generators()
    small = [g for g in result.S() if g.norm() < 18]
    with pytest.raises(VerificationError, match="uncovered"):
        DAFCResult(group, stabilizer, small, 5, 17).verify()
    with pytest.raises(VerificationError, match="stopping norm"):
        DAFCResult(group, stabilizer, result.S(), 5, 17).verify()
    with pytest.raises(VerificationError, match="not in the group"):
        verify_finite_index(group.gamma0(2), result.generators())


@pytest.mark.long
def test_the_third_algebra_of_the_paper():
    result = DAFCRunner(QuaternionSL2(-2, -5)).run()
    assert result.hyperplane_norm() == 12 and result.verify()
