"""
The names under which released versions saved classes and functions.

A saved object names its class, or the function that rebuilds it, together with the module that
defined it then. Loading the object imports the package, which from then on answers to all those
names. Each is looked up wherever it is defined today, so moving a definition needs no change here.
Renaming one needs an entry in ``REPLACED``, and a newly saved name needs one in ``RELEASED``.
"""

from __future__ import annotations

import sys
from types import ModuleType

#: For each released module, the names that saved objects may hold, separated by spaces.
#: one string, separated by spaces.
RELEASED = {
    "algebra.clifford": "CliffordNumbers _CliffordFunctor",
    "algebra.eichler": "eichler_order",
    "algebra.isomorphisms": "split_clifford_order",
    "algebra.maximal_order": "maximal_order",
    "algebra.order": "OrderElement _load_order",
    "algebra.quaternion_matrices": "QuaternionMatrixRing",
    "algebra.quaternion_order": "DefiniteQuaternionOrder",
    "algebra.skew_matrix": "skew_matrix",
    "certificates.checker": "verify_certificate",
    "checker": "verify_certificate",
    "dafc.result": "DAFCResult",
    "dafc.runner": "DAFCRunner _load_runner",
    "dafc.verification": "verify_finite_index",
    "dirichlet.volume": "VolumeEstimate",
    "domain.dirichlet": "DirichletDomain _load_domain",
    "domain.sides": "SidePairing",
    "domain.volume": "VolumeEstimate",
    "exporting": "export",
    "families.bianchi": "BianchiGroup ModularGroup",
    "families.conjugate": "ConjugateGroup",
    "families.fuchsian": "FuchsianGroup",
    "families.kleinian": "KleinianGroup",
    "families.linear": "LinearUnitGroup",
    "families.linear_norm_one": "LinearNormOneGroup",
    "families.names": "group_from_name",
    "families.norm_one": "NormOneGroup",
    "families.quaternion": "Lambda QuaternionOrderSL2 QuaternionSL2 chi",
    "families.twisted_bianchi": "TwistedBianchiGroup",
    "families.unit_orders": "UnitSubgroup",
    "families.units": "HyperbolicUnitGroup",
    "families.vahlen": "IntegralVahlenGroup VahlenGroup _psi",
    "geometry.boundary_set": "BoundarySet",
    "geometry.half_space": "HalfSpace HalfSpacePoint eta0 eta0_inverse",
    "geometry.half_space_chart": "HalfSpaceChart",
    "geometry.hermitian": "HermitianLattice",
    "geometry.lorentz": "LorentzLattice",
    "geometry.polyhedron": "HyperbolicPolyhedron",
    "geometry.qepcad": "QepcadBackend",
    "geometry.space": "_load_hermitian_space _load_lorentz_space public_space",
    "group_rings.classification": "exceptional_components",
    "group_rings.component": "DivisionAlgebra GroupRingUnit _load_component",
    "group_rings.element": "_load_unit",
    "group_rings.ring_units": "GroupRingUnitGroup",
    "group_rings.unit_group": "unit_group",
    "groups.bianchi": "BianchiGroup ModularGroup",
    "groups.combined_subgroups": "Conjugate Intersection",
    "groups.congruence": "_load_congruence_subgroup",
    "groups.conjugate_group": "ConjugateGroup",
    "groups.cusp": "_load_cusp",
    "groups.defined_subgroups": "GeneratedSubgroup TestedSubgroup",
    "groups.domain": "DirichletDomain _load_domain _load_recentred",
    "groups.fuchsian": "FuchsianGroup",
    "groups.group": "ExactGroup",
    "groups.homomorphism": "GeneratorMorphism _load_morphism",
    "groups.kleinian": "KleinianGroup",
    "groups.morphisms": "EntryMorphism",
    "groups.names": "group_from_name",
    "groups.norm_one": "NormOneGroup",
    "groups.quaternion": "Lambda QuaternionSL2 chi",
    "groups.suborder": "SuborderGroup",
    "groups.twisted_bianchi": "TwistedBianchiGroup",
    "groups.vahlen": "VahlenGroup _psi",
    "homology.cell_complex": "_load_cell_complex",
    "homology.hecke_module": "_load_hecke_module",
    "homology.representation": "_load_given_representation _load_symmetric_power",
    "subgroups.combined": "Conjugate Intersection",
    "subgroups.congruence": "CongruenceSubgroup _load_congruence_subgroup",
    "subgroups.defined": "GeneratedSubgroup TestedSubgroup",
    "subgroups.subgroup": "Subgroup _load_in_order",
    "subgroups.suborder": "SuborderGroup",
    "support.errors": (
        "BackendError FileFormatError IncomparableError IncompleteRunError TooLargeError "
        "UndecidedError VahlenError VerificationError"
    ),
    "support.progress": "show_progress",
    "support.threads": "use_threads",
    "survey.run": "census",
    "survey.table": "CensusTable",
    "tiling.sides": "SidePairing",
}

#: Released names that another definition answers to today, by the old module and the old name.
REPLACED = {
    ("algebra.matrix_spelling", "MatrixSpelling"): "MatrixAlgebra",
    ("geometry.hermitian", "HermitianSpace"): "_load_hermitian_space",
    ("geometry.lorentz", "LorentzSpace"): "_load_lorentz_space",
    ("group_rings.group_spelling", "GroupSpelling"): "ComponentWithBasis",
}


def _definitions() -> dict[str, object]:
    """
    Return the classes and functions of all the package's imported modules, by their names.

    The module is not part of the key, so a released name must have only one definition.
    """
    return {
        name: definition
        for module_name, module in list(sys.modules.items())
        if module_name.startswith(f"{__package__}.")
        for name, definition in vars(module).items()
        if getattr(definition, "__module__", None) == module_name
    }


def _module(name: str) -> ModuleType:
    """Return the module of this name, or an empty one in the place of one that is gone."""
    if name not in sys.modules:
        parent, _, last = name.rpartition(".")
        sys.modules[name] = ModuleType(name)
        setattr(_module(parent), last, sys.modules[name])
    return sys.modules[name]


def register_old_names() -> None:
    """Make every released name importable. All the layers must have been imported already."""
    definitions = _definitions()
    kept = {(module, name): name for module, names in RELEASED.items() for name in names.split()}
    for (module, old_name), name in (kept | REPLACED).items():
        setattr(_module(f"{__package__}.{module}"), old_name, definitions[name])
