r"""
The abelianisation of a finitely presented group, by the Smith form of its matrix of relations.

That matrix has a row for each relator and a column for each generator. An entry is the sum of the
exponents of the generator in the relator. Presentations and their subgroups call this.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import scipy
from sage.all import Integer

from ..linear.smith import cokernel
from .words import Text, flatten_texts


def abelian_invariants(generators: int, relators: Iterable[Text]) -> tuple[Integer, ...]:
    """
    Return the invariant factors of the abelianisation, given the number of generators.

    Each relator is a string with one character for each letter; see ``words.py``. In the result
    each factor divides the next, 1 is left out, and 0 stands for an infinite cyclic factor.
    """
    texts = list(relators)
    # The letter k is generator k, counted from 1, and the letter -k is its inverse.
    letters, starts = flatten_texts(texts)
    signs = np.sign(letters).astype(np.int64)
    # Each letter puts 1 or -1 in the row of its relator and the column of its generator.
    rows = scipy.sparse.csr_matrix((signs, np.abs(letters) - 1, starts), (len(texts), generators))
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return cokernel(rows)
