"""
One small object of each kind that users of release 0.1.0 can get, made by public names alone.

``MAKERS`` maps the name of a kind to a function that makes it. The sample of the same name in
``samples/objects-1`` is what the release saved for it, if it could be saved, and
``samples/interface-1.json`` lists the methods that worked on it.
"""

from pathlib import Path

import pytest
from sage.all import (
    GF,
    QQ,
    SL,
    ZZ,
    CyclicPermutationGroup,
    DihedralGroup,
    Gamma0,
    GroupAlgebra,
    I,
    MatrixSpace,
    QuadraticField,
    QuaternionAlgebra,
    QuaternionGroup,
    SymmetricGroup,
    load,
    matrix,
)

from sage_vahlen import (
    BianchiGroup,
    CliffordNumbers,
    DAFCRunner,
    DefiniteQuaternionOrder,
    HalfSpacePoint,
    IncompleteRunError,
    Lambda,
    NormOneGroup,
    QepcadBackend,
    QuaternionMatrixRing,
    QuaternionSL2,
    VahlenGroup,
    census,
    chi,
    eichler_order,
    exceptional_components,
    group_from_name,
    maximal_order,
    split_clifford_order,
    unit_group,
)

SAMPLES = Path(__file__).with_name("samples") / "objects-1"
T = [[1, 1], [0, 1]]
S = [[0, -1], [1, 0]]


def modular():
    return VahlenGroup(1)


def picard():
    return BianchiGroup(1)


def hurwitz():
    return QuaternionSL2(QuaternionAlgebra(2).maximal_order())


def eichler_matrices():
    return NormOneGroup([matrix([[0, QQ((1, 2))], [0, 0]]), matrix([[0, 0], [4, 0]])])


def twisted_bianchi():
    field = QuadraticField(-5, "a")
    ideal = field.ideal(2, 1 + field.gen())
    upper = [matrix(field, [[0, x], [0, 0]]) for x in ideal.basis()]
    lower = [matrix(field, [[0, 0], [x, 0]]) for x in (~ideal).basis()]
    return NormOneGroup([*upper, *lower, field.gen() * matrix.identity(2)])


def fuchsian():
    return NormOneGroup(maximal_order(QuaternionAlgebra(QQ, -1, 3)))


def kleinian():
    return NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(-7, "a"), -1, -1)))


def gl3():
    return unit_group(MatrixSpace(ZZ, 3))


def sl3():
    return NormOneGroup(MatrixSpace(ZZ, 3))


def hilbert_matrices():
    return MatrixSpace(QuadraticField(5, "a").maximal_order(), 2)


def parabolic_order():
    """Generators of the 3 by 3 matrices whose first column is (*, 0, 0) modulo 2."""
    units = MatrixSpace(ZZ, 3).basis()
    return [units[i, j] * (2 if j == 0 < i else 1) for i in range(3) for j in range(3)]


def ring_units():
    return unit_group(SymmetricGroup(3))


def sl3_in_gl3():
    return gl3().subgroup(sl3().gens())


def bicyclic():
    return ring_units().subgroup(ring_units().bicyclic_units())


def component():
    return exceptional_components(SymmetricGroup(3))[0]


def lifted_unit():
    # Not of SymmetricGroup(3), since a fresh Sage cannot load the elements of its group algebra.
    (dihedral,) = exceptional_components(DihedralGroup(4))
    return dihedral.lift_to_unit(dihedral.norm_one_group().one())


def group_algebra_order():
    """Generators of the image of Z[S3] in its component M_2(Q)."""
    group = SymmetricGroup(3)
    algebra = GroupAlgebra(group, QQ)
    return [component().to_group_algebra(1) * algebra(g) for g in group.gens()]


def retested(subgroup):
    return subgroup.ambient().subgroup(subgroup.__contains__)


def with_key(normal):
    return normal.ambient().subgroup(normal.__contains__, normal.coset_permutation)


def theta():
    return modular().subgroup([[[1, 2], [0, 1]], S])


def coset_action():
    return modular().hom(list(map(modular().gamma0(2).coset_permutation, modular().gens())))


def hecke(level):
    return modular().gamma0(level).hecke_module()


def after(thing, *methods):
    """The object, once it has computed these."""
    for method in methods:
        getattr(thing, method)()
    return thing


def raised(kind, function, *arguments):
    with pytest.raises(kind) as caught:
        function(*arguments)
    return caught.value


WHOLE_GROUPS = {
    "VahlenGroup-1": modular,
    "VahlenGroup-2": lambda: VahlenGroup(2),
    "VahlenGroup-3": lambda: VahlenGroup(3),
    "VahlenGroup-squares": lambda: VahlenGroup([-1, -2]),
    "VahlenGroup-order": lambda: group_from_name("clifford:-1,-1:max"),
    "BianchiGroup-1": picard,
    "BianchiGroup-order": lambda: BianchiGroup(ZZ[2 * I]),
    "QuaternionOrderSL2-hurwitz": hurwitz,
    "QuaternionOrderSL2-lipschitz": lambda: QuaternionSL2(-1, -1),
    "ModularGroup-matrices": lambda: NormOneGroup(MatrixSpace(ZZ, 2)).ambient(),
    "ConjugateGroup-ambient": lambda: eichler_matrices().ambient(),
    "TwistedBianchiGroup-5": lambda: twisted_bianchi().ambient(),
    "FuchsianGroup-6": fuchsian,
    "FuchsianGroup-eichler": lambda: NormOneGroup(eichler_order(QuaternionAlgebra(6), 5)),
    "KleinianGroup-7": kleinian,
    "HyperbolicUnitGroup-modular": lambda: unit_group(MatrixSpace(ZZ, 2)),
    "HyperbolicUnitGroup-bianchi": lambda: unit_group(picard()),
    "HyperbolicUnitGroup-voronoi": lambda: unit_group(picard(), "voronoi"),
    "HyperbolicUnitGroup-fuchsian": lambda: unit_group(fuchsian()),
    "HyperbolicUnitGroup-kleinian": lambda: unit_group(kleinian()),
    "HyperbolicUnitGroup-hurwitz": lambda: unit_group(hurwitz()),
    "LinearUnitGroup-3": gl3,
    "LinearUnitGroup-hilbert": lambda: unit_group(hilbert_matrices()),
    "LinearUnitGroup-field": lambda: unit_group(QuadraticField(5, "a").maximal_order()),
    "LinearUnitGroup-finite": lambda: unit_group(QuaternionAlgebra(2).maximal_order()),
    "LinearUnitGroup-group-algebra": lambda: unit_group(group_algebra_order()).ambient(),
    "LinearNormOneGroup-3": sl3,
    "LinearNormOneGroup-hilbert": lambda: NormOneGroup(hilbert_matrices()),
    "GroupRingUnitGroup-S3": ring_units,
    "GroupRingUnitGroup-cyclic": lambda: unit_group(CyclicPermutationGroup(5)),
    "GroupRingUnitGroup-finite": lambda: unit_group(QuaternionGroup()),
    "GroupRingUnitGroup-numbered": lambda: unit_group((8, 3)),
}

GROUPS_OVER_FIELDS = {
    "VahlenGroup-rational": lambda: VahlenGroup(3, QQ),
    "VahlenGroup-real-field": lambda: VahlenGroup(2, QuadraticField(2, "a")),
    "QuaternionSL2-rational": lambda: QuaternionSL2(QuaternionAlgebra(QQ, -1, -1)),
}

SUBGROUPS = {
    "CongruenceSubgroup-gamma0": lambda: modular().gamma0(11),
    "CongruenceSubgroup-gamma1": lambda: modular().gamma1(5),
    "CongruenceSubgroup-principal": lambda: modular().principal_congruence_subgroup(3),
    "CongruenceSubgroup-from-sage": lambda: modular().subgroup(Gamma0(4)),
    "CongruenceSubgroup-ideal": lambda: picard().gamma0(picard().coefficient_algebra().ideal(2)),
    "CongruenceSubgroup-manifold": lambda: picard().gamma1(3 + 2 * I),
    "CongruenceSubgroup-intersection": lambda: (
        modular().gamma0(2).intersection(modular().gamma1(3))
    ),
    "CongruenceSubgroup-conjugate": lambda: modular().gamma0(3).conjugate(S),
    "CongruenceSubgroup-vahlen": lambda: VahlenGroup(3).gamma0(2),
    "CongruenceSubgroup-hurwitz": lambda: hurwitz().gamma0(2),
    "CongruenceSubgroup-fuchsian": lambda: fuchsian().gamma0(5),
    "CongruenceSubgroup-kleinian": lambda: kleinian().principal_congruence_subgroup(2),
    "CongruenceSubgroup-in-order": lambda: eichler_matrices().gamma0(3),
    "CongruenceSubgroup-units": lambda: unit_group(picard()).gamma0(2),
    "CongruenceSubgroup-unit-order": lambda: unit_group(
        modular().gamma0(2)
    ).principal_congruence_subgroup(3),
    "CongruenceSubgroup-linear": lambda: gl3().principal_congruence_subgroup(2),
    "CongruenceSubgroup-hilbert": lambda: NormOneGroup(
        hilbert_matrices()
    ).principal_congruence_subgroup(2),
    "CongruenceSubgroup-norm-one": lambda: sl3().principal_congruence_subgroup(2),
    "CongruenceSubgroup-group-ring": lambda: ring_units().principal_congruence_subgroup(2),
    "NormalizedUnits-S3": lambda: ring_units().normalized_units(),
    "SuborderGroup-eichler": eichler_matrices,
    "SuborderGroup-component": lambda: component().norm_one_group(),
    "SuborderGroup-linear": lambda: NormOneGroup(parabolic_order()),
    "UnitSubgroup-hyperbolic": lambda: unit_group(modular().gamma0(2)),
    "UnitSubgroup-voronoi": lambda: unit_group(modular().gamma0(2), "voronoi"),
    "UnitSubgroup-component": lambda: component().unit_group(),
    "UnitSubgroup-linear": lambda: unit_group(parabolic_order()),
    "GeneratedSubgroup-theta": theta,
    "GeneratedSubgroup-in-order": lambda: eichler_matrices().subgroup(eichler_matrices().gens()),
    "GeneratedSubgroup-dafc": lambda: DAFCRunner(picard()).run().subgroup(),
    "GeneratedSubgroup-linear": lambda: gl3().subgroup(sl3().gens()),
    "GeneratedSubgroup-group-ring": lambda: ring_units().subgroup(ring_units().bicyclic_units()),
    "TestedSubgroup-modular": lambda: retested(modular().gamma0(2)),
    "TestedSubgroup-key": lambda: with_key(modular().principal_congruence_subgroup(2)),
    # A saved bound method names the class of its owner, which is otherwise hidden for these two.
    "TestedSubgroup-vahlen": lambda: retested(modular()),
    "TestedSubgroup-hurwitz": lambda: retested(hurwitz()),
    "TestedSubgroup-linear": lambda: retested(sl3_in_gl3()),
    "TestedSubgroup-group-ring": lambda: retested(ring_units().normalized_units()),
    "TestedSubgroup-kernel": lambda: coset_action().kernel(),
    "Intersection-modular": lambda: theta().intersection(modular().gamma0(3)),
    "TestedSubgroup-intersection": lambda: unit_group(modular()).intersection(
        retested(picard().gamma0(2))
    ),
    "Intersection-linear": lambda: sl3_in_gl3().intersection(unit_group(parabolic_order())),
    "Intersection-group-ring": lambda: bicyclic().intersection(ring_units().normalized_units()),
    "Conjugate-modular": lambda: theta().conjugate(T),
    "Conjugate-linear": lambda: sl3_in_gl3().conjugate(gl3().an_element()),
    "Conjugate-group-ring": lambda: bicyclic().conjugate(ring_units().an_element()),
}

ELEMENTS = {
    "VahlenMatrix-4": lambda: VahlenGroup(4)([[1, 0], [CliffordNumbers(4).gen(2), 1]]),
    "VahlenMatrix-rational": lambda: VahlenGroup(3, QQ)([[1, 0], [QQ((1, 2)), 1]]),
    "MatrixElement-bianchi": lambda: picard()([[2, 1], [1, 1]]),
    "MatrixElement-hurwitz": lambda: hurwitz()([[2, 1], [1, 1]]),
    "MatrixElement-conjugate": lambda: eichler_matrices().ambient()([[1, 0], [4, 1]]),
    "MatrixElement-twisted": lambda: twisted_bianchi().ambient()([[1, 0], [1, 1]]),
    "MatrixElement-unit": lambda: unit_group(picard())([[1, 1], [1, 0]]),
    "QuaternionUnit-fuchsian": lambda: fuchsian()(2 + fuchsian().coefficient_algebra().gen(1)),
    "QuaternionUnit-kleinian": lambda: kleinian()(kleinian().coefficient_algebra().gen(0)),
    "QuaternionUnit-unit": lambda: unit_group(fuchsian())(
        2 + fuchsian().coefficient_algebra().gen(1)
    ),
    "LinearElement-3": lambda: gl3()([[0, 0, -1], [1, 0, 0], [0, 1, 0]]),
    "LinearElement-norm-one": lambda: sl3()([[0, 0, 1], [1, 0, 0], [0, 1, 0]]),
    "LinearElement-field": lambda: MAKERS["LinearUnitGroup-field"]()(
        2 + QuadraticField(5, "a").gen()
    ),
    "LinearElement-quaternion": lambda: MAKERS["LinearUnitGroup-finite"]()(
        QuaternionAlgebra(2).gen(0)
    ),
    "LinearElement-group-algebra": lambda: unit_group(group_algebra_order()).ambient()(
        group_algebra_order()[0]
    ),
    "IntegralUnit-S3": lambda: ring_units().bicyclic_units()[0],
}

ALGEBRA = {
    "CliffordNumbers-squares": lambda: CliffordNumbers([-1, -3]),
    "CliffordNumbers-integral": lambda: CliffordNumbers(3, ZZ),
    "CliffordNumber-vector": lambda: 1 + CliffordNumbers([-1, -3]).gen(1),
    "CliffordOrder-split": split_clifford_order,
    "CliffordOrder-squares": lambda: CliffordNumbers([-1, -3]).order(),
    "Order-quadratic": lambda: picard().coefficient_order(),
    "Order-indefinite": lambda: fuchsian().coefficient_order(),
    "Order-maximal": lambda: maximal_order(QuaternionAlgebra(QuadraticField(-7, "a"), -1, -1)),
    "Order-eichler": lambda: eichler_order(QuaternionAlgebra(6), 5),
    "DefiniteQuaternionOrder-used": lambda: after(DefiniteQuaternionOrder(-1, -1), "units"),
    "OrderElement-clifford": lambda: CliffordNumbers([-1, -3]).order().basis()[1],
    "QuaternionMatrixRing-3": lambda: QuaternionMatrixRing(QuaternionAlgebra(QQ, -1, -3)),
    "QuaternionMatrix-3": lambda: QuaternionMatrixRing(QuaternionAlgebra(QQ, -1, -3))(T),
    "SkewMatrix-quaternion": lambda: hurwitz()(T).matrix(),
    "SkewMatrix-clifford": lambda: VahlenGroup(3)(T).matrix(),
}

MORPHISMS = {
    "Chi-rational": chi,
    "Lambda-inverse": lambda: ~Lambda(QuaternionAlgebra(QQ, -1, -3)),
    "Psi-rational": lambda: VahlenGroup(2, QQ).psi(),
    "GeneratorMorphism-cosets": coset_action,
    "GeneratorMorphism-subgroup": lambda: theta().hom(theta().gens(), modular()),
    "ToPresentation": lambda: modular().to_presentation(),
    "FromPresentation": lambda: modular().from_presentation(),
    "OrderEmbedding": lambda: (
        picard().coefficient_algebra().coerce_map_from(picard().coefficient_order())
    ),
}

GEOMETRY = {
    "Cusp-bianchi": lambda: after(picard().cusps()[0], "translations", "shape"),
    "Cusp-subgroup": lambda: after(modular().gamma0(11).cusps()[1], "width"),
    "Cusp-voronoi": lambda: unit_group(picard(), "voronoi").cusps()[0],
    "Cusp-hurwitz": lambda: hurwitz().cusps()[0],
    "DirichletDomain-used": lambda: after(picard().dirichlet_domain(), "vertices", "side_pairings"),
    "DirichletDomain-recentred": lambda: modular().dirichlet_domain(base_point=2 * I),
    "DirichletDomain-fuchsian": lambda: fuchsian().dirichlet_domain(),
    "DirichletDomain-units": lambda: unit_group(picard()).dirichlet_domain(),
    "DirichletCell-picard": lambda: picard().dirichlet_domain().cell(),
    "DirichletCell-recentred": lambda: modular().dirichlet_domain(base_point=2 * I).cell(),
    "SidePairing-picard": lambda: picard().dirichlet_domain().side_pairings()[0],
    "VolumeEstimate-picard": lambda: picard().dirichlet_domain().numerical_volume(1024),
    "HermitianSpace-picard": lambda: picard().lorentz_space(),
    "HermitianSpace-recentred": lambda: (
        modular().dirichlet_domain(base_point=2 * I).lorentz_space()
    ),
    "LorentzSpace-fuchsian": lambda: fuchsian().lorentz_space(),
    "LorentzSpace-kleinian": lambda: kleinian().lorentz_space(),
    "LorentzSpace-twisted": lambda: twisted_bianchi().lorentz_space(),
    "LorentzSpace-conjugate": lambda: eichler_matrices().lorentz_space(),
    "HyperbolicPolyhedron-used": lambda: after(DAFCRunner(picard()).run().polyhedron(), "vertices"),
    "BoundarySet-used": lambda: after(
        DAFCRunner(BianchiGroup(5)).advance_to(5).BF(), "witness", "is_empty", "inequalities"
    ),
    "BoundarySet-fuchsian": lambda: after(DAFCRunner(fuchsian()).BF(), "is_empty"),
    "HalfSpace-bisector": lambda: picard()([[2, 1], [1, 1]]).bisector(),
    "HalfSpacePoint-clifford": lambda: HalfSpacePoint(CliffordNumbers(3).gen(), 2),
    "DAFCRunner-new": lambda: DAFCRunner(picard()),
    "DAFCRunner-finished": lambda: after(DAFCRunner(picard()), "run"),
    "DAFCRunner-fuchsian": lambda: DAFCRunner(fuchsian()).step(),
    "DAFCRunner-qepcad": lambda: DAFCRunner(picard(), QepcadBackend()),
    "DAFCRunner-method-1": lambda: DAFCRunner(QuaternionSL2(-1, -1), method=1),
    "DAFCResult-verified": lambda: after(DAFCRunner(picard()).run(), "verify", "index"),
    "DAFCResult-method-1": lambda: DAFCRunner(QuaternionSL2(-1, -1), method=1).run(),
    "QepcadBackend-default": QepcadBackend,
    "IncompleteRunError-stopped": lambda: raised(
        IncompleteRunError, DAFCRunner(BianchiGroup(5)).run, 5
    ),
}

HOMOLOGY = {
    "CellComplex-subgroup": lambda: after(modular().gamma0(11).cell_complex(), "f_vector"),
    "CellComplex-linear": lambda: gl3().cell_complex(),
    "CellOrbit": lambda: modular().cell_complex().cells(1)[0],
    "HomologyGroup": lambda: modular().gamma0(11).homology(1, base_ring=QQ),
    "HomologyMap": lambda: modular().gamma0(2).homology_map(1),
    "CohomologyMap": lambda: modular().gamma0(2).cohomology_map(1, base_ring=GF(3)),
    "Representation-symmetric": lambda: picard().symmetric_power(1, 1),
    "Representation-given": lambda: modular().representation(modular().symmetric_power(2)),
    "Representation-linear": lambda: gl3().representation(lambda g: g.matrix()),
    "HeckeModule-ambient": lambda: hecke(11),
    "HeckeModule-cuspidal": lambda: hecke(11).cuspidal_submodule(),
    "HeckeModule-new": lambda: hecke(33).cuspidal_submodule().new_submodule(),
    "HeckeModule-factor": lambda: hecke(37).cuspidal_submodule().decomposition()[0],
    "HeckeModule-intersection": lambda: (
        hecke(33).new_submodule().intersection(hecke(33).cuspidal_submodule())
    ),
    "HeckeModule-weight": lambda: modular().hecke_module(weight=12).cuspidal_submodule(),
    "HeckeModule-finite-field": lambda: (
        modular().gamma0(11).hecke_module(1, GF(5), projective=True)
    ),
    "HeckeModule-bianchi": lambda: picard().gamma0(3).hecke_module(2),
    "HeckeModule-fuchsian": lambda: fuchsian().gamma0(5).hecke_module(),
    "HeckeModule-hurwitz": lambda: hurwitz().hecke_module(0),
    "HeckeOperator": lambda: hecke(11).hecke_operator(2),
}

OTHERS = {
    "ExceptionalComponent-used": lambda: after(component(), "order", "unit_group"),
    "ExceptionalComponent-field": lambda: exceptional_components(
        QuaternionGroup(), QuadraticField(-7, "a")
    )[0],
    "ExceptionalComponent-quaternion": lambda: exceptional_components((32, 50))[0],
    "GroupRingUnit-lift": lifted_unit,
    # Making one needs GAP's optional package wedderga.
    "DivisionAlgebra": lambda: load(str(SAMPLES / "DivisionAlgebra.sobj")),
    "IncomparableError": lambda: raised(TypeError, modular().__ge__, SL(2, QQ)),
    "CensusTable-betti": lambda: census(["vahlen:1"], betti_numbers=True),
}


MAKERS = (
    WHOLE_GROUPS
    | GROUPS_OVER_FIELDS
    | SUBGROUPS
    | ELEMENTS
    | ALGEBRA
    | MORPHISMS
    | GEOMETRY
    | HOMOLOGY
    | OTHERS
)
