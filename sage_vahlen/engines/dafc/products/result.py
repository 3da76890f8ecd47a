r"""
What a finished run of the DAFC on a product of hyperbolic spaces has found.

The result holds the generators and a *witness*, the JSON object that a certificate of version 3 has
(``docs/formats.rst``): products of the generators, and for each box a word in those.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn, Protocol, runtime_checkable

from sage.all import Integer, SageObject, cached_method, latex

from ....algebra.scalars import rational_coordinates
from ....support.files import FilePath, write_rows
from ....support.kinds import Document, Element, Recipe
from ..certificate import covering_document, prove_document, write_document
from .action import ProductAction
from .whole_group import prove_whole_group

NO_NORM = (
    "the paper's norms have no meaning for this run: it covers a product of spheres box by box, "
    "and does not take the elements in the order of a norm"
)


@runtime_checkable
class ActsOnProduct(Protocol):
    """The methods of a group that the DAFC calls, if the group acts on a product of spaces."""

    def _product_action(self) -> ProductAction: ...
    def _product_description(self) -> Document: ...
    def __call__(self, data: object) -> Element: ...
    def subgroup(self, definition: object) -> ActsOnProduct: ...
    def index(self, max_index: object = None) -> Integer: ...


class ProductDAFCResult(SageObject):
    r"""
    Generators of a subgroup *of finite index*, from a covering of a product of spheres.

    :meth:`DAFCRunner.run` returns it for a group of quaternions over a number field. The generators
    often generate the whole group, which :meth:`generates_the_group` tries to prove.

    EXAMPLES::

        sage: from sage_vahlen import *
        sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
        sage: result = DAFCRunner(NormOneGroup(maximal_order(QuaternionAlgebra(K, a, a)))).run()
        sage: result
        2 generators of a subgroup of finite index in Norm-one group of an order in (a,a/Q(zeta7)^+)
        sage: result.verify()
        True
    """

    def __init__(
        self, group: ActsOnProduct, generators: Sequence[Element], witness: Document
    ) -> None:
        self._group = group
        self._generators = tuple(generators)
        self._witness = witness

    def __reduce__(self) -> Recipe:
        return ProductDAFCResult, (self._group, self._generators, self._witness)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ProductDAFCResult) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._generators)

    def _repr_(self) -> str:
        return f"{len(self._generators)} generators of a subgroup of finite index in {self._group}"

    def _latex_(self) -> str:
        return (
            rf"\left[{latex(self._group)} : \langle g_1, \ldots, g_{{{len(self._generators)}}} "
            r"\rangle\right] < \infty"
        )

    def _document(self) -> Document:
        """Return the content of the certificate."""
        written = [write_rows([rational_coordinates(g.value())]) for g in self._generators]
        return covering_document(self._group._product_description(), written, self._witness)

    def group(self) -> ActsOnProduct:
        r"""
        Return the group that was given to the runner.

        OUTPUT: a group of quaternions of reduced norm 1

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().group() is G
            True
        """
        return self._group

    def gens(self) -> tuple[Element, ...]:
        r"""
        Return the generators. The method ``generators`` returns the same as a list.

        OUTPUT: a tuple of elements of the group, the shortest first

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 - x^2 + 1)
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, -3, -a^2 - 1)))
            sage: [g.reduced_norm() for g in DAFCRunner(G).run().gens()]
            [1, 1]
        """
        return self._generators

    def generators(self) -> list[Element]:
        r"""
        Return the generators, as :meth:`gens` does.

        OUTPUT: a list of elements of the group

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, a, a)))
            sage: len(DAFCRunner(G).run().generators())
            2
        """
        return list(self._generators)

    def stop_norm(self) -> NoReturn:
        r"""
        Raise an error, since the paper's stopping norm has no meaning for this kind of run.

        The same holds for ``hyperplane_norm``, the paper's `K`.

        OUTPUT: none; ``ValueError`` is raised

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().stop_norm()
            Traceback (most recent call last):
            ...
            ValueError: the paper's norms have no meaning for this run: ...
        """
        raise ValueError(NO_NORM)

    hyperplane_norm = stop_norm

    def verify(self) -> bool:
        r"""
        Prove again that the index is finite, with the checker of certificates.

        The checker runs none of the search's code, and decides each box with integers alone.

        OUTPUT: ``True``. If the proof fails, :class:`VerificationError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().verify()
            True
        """
        prove_document(self._document())
        return True

    def generates_the_group(self) -> bool:
        r"""
        Prove that the generators generate all of :meth:`group`. This needs no presentation.

        The proof writes every short element of the group as a product of the generators, and shows
        that such products bring every far point nearer to the base point. With three hyperbolic
        3-spaces it takes minutes. It is not part of the certificate.

        OUTPUT: ``True``. If no proof is found, as for a proper subgroup, :class:`UndecidedError` is
        raised. If the work would pass a limit, :class:`TooLargeError` is raised.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().generates_the_group()
            True
        """
        action = self._group._product_action()
        quaternions = [self._group(g).value() for g in self._generators]
        prove_whole_group(action, action.table.rows(quaternions))
        return True

    def save_certificate(self, path: FilePath) -> None:
        r"""
        Write a JSON file from which :func:`verify_certificate` proves that the index is finite.

        INPUT:

        - ``path`` -- the name of the file

        OUTPUT: none

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: K.<a> = NumberField(x^3 + x^2 - 2*x - 1)
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(K, a, a)))
            sage: path = tmp_filename(ext=".json")
            sage: DAFCRunner(G).run().save_certificate(path)
            sage: verify_certificate(path)
            'proved: the 2 generators generate a subgroup of finite index in the norm-one group ...'
        """
        write_document(path, self._document())

    @cached_method
    def subgroup(self) -> ActsOnProduct:
        r"""
        Return the subgroup that the generators generate.

        OUTPUT: a subgroup of :meth:`group`. Most questions about it need a presentation of that.

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().subgroup().ambient() is G
            True
        """
        return self._group.subgroup(self._generators)

    def index(self, max_index: object = None) -> Integer:
        r"""
        Return the index of :meth:`subgroup` in :meth:`group`, by coset enumeration.

        That needs a presentation, and so a group that Voronoi's method reaches.

        INPUT:

        - ``max_index`` -- (optional) the limit on the number of cosets

        OUTPUT: a positive integer

        EXAMPLES::

            sage: from sage_vahlen import *
            sage: G = NormOneGroup(maximal_order(QuaternionAlgebra(QuadraticField(2), -1, 7)))
            sage: DAFCRunner(G).run().index()
            1
        """
        # Each ``index`` is taken in the ambient group, the whole group that both lie in.
        return self.subgroup().index(max_index) // self._group.index(max_index)
