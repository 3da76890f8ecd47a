r"""
Exact generators, fundamental domains and presentations of arithmetic groups of hyperbolic space.

The public interface is the names in ``__all__``, and the methods without a leading underscore of
the objects that they return. Modules and everything else are private.

EXAMPLES::

    sage: from sage_vahlen import *
    sage: G = QuaternionSL2(-1, -3)
    sage: DAFCRunner(G).run().verify()
    True
    sage: G.abelian_invariants(projective=True)
    (2, 2, 2, 2, 4)
"""

try:
    # Sage's modules can be imported one by one only after this.
    import sage.all  # noqa: F401
except ImportError as error:
    raise ImportError(
        "sage_vahlen needs SageMath: install it into a Sage with `sage -pip install .`, "
        "or get Sage from wheels with `pip install '.[passagemath]'`"
    ) from error

from .algebra.clifford.numbers import CliffordNumbers
from .algebra.quaternion.eichler import eichler_order
from .algebra.quaternion.isomorphisms import split_clifford_order
from .algebra.quaternion.matrices import QuaternionMatrixRing
from .algebra.quaternion.maximal_order import maximal_order
from .algebra.quaternion.order import DefiniteQuaternionOrder
from .certificates.checker import verify_certificate
from .cli.census.run import census
from .engines.dafc.qepcad import QepcadBackend
from .engines.dafc.runner import DAFCRunner
from .engines.dafc.verification import verify_finite_index
from .families.bianchi import BianchiGroup
from .families.isomorphisms import Lambda, chi
from .families.quaternion import QuaternionSL2
from .families.vahlen import VahlenGroup
from .files.export import export
from .files.names import group_from_name
from .geometry.half_space import HalfSpacePoint, eta0, eta0_inverse
from .group_rings import sources as _sources  # noqa: F401 (it lets unit_group read finite groups)
from .group_rings.classification import exceptional_components
from .hecke import factory as _hecke_factory  # noqa: F401 (it gives the groups their operators)
from .old_names import register_old_names
from .support.errors import (
    BackendError,
    FileFormatError,
    IncompleteRunError,
    TooLargeError,
    UndecidedError,
    VahlenError,
    VerificationError,
)
from .support.progress import show_progress
from .support.threads import use_threads
from .support.version import VERSION
from .units.norm_one import NormOneGroup
from .units.unit_group import unit_group

register_old_names()

__version__ = VERSION

__all__ = [
    "BackendError",
    "BianchiGroup",
    "CliffordNumbers",
    "DAFCRunner",
    "DefiniteQuaternionOrder",
    "FileFormatError",
    "HalfSpacePoint",
    "IncompleteRunError",
    "Lambda",
    "NormOneGroup",
    "QepcadBackend",
    "QuaternionMatrixRing",
    "QuaternionSL2",
    "TooLargeError",
    "UndecidedError",
    "VahlenError",
    "VahlenGroup",
    "VerificationError",
    "census",
    "chi",
    "eichler_order",
    "eta0",
    "eta0_inverse",
    "exceptional_components",
    "export",
    "group_from_name",
    "maximal_order",
    "show_progress",
    "split_clifford_order",
    "unit_group",
    "use_threads",
    "verify_certificate",
    "verify_finite_index",
]
