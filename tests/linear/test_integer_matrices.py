"""Conversions between the kinds of integer matrix, and exact arithmetic on arrays."""

import pytest
from sage.all import QQ, ZZ, matrix

from sage_vahlen.linear import arrays
from sage_vahlen.linear.forms import is_definite, is_semidefinite
from sage_vahlen.linear.matrices import (
    compact_array,
    integer_array,
    integer_rows,
    pari_columns,
    pari_matrix,
    sage_matrix,
)


@pytest.mark.parametrize("entry", [6, -(2**63), 2**63, 10**40])
def test_conversions_keep_the_entries_as_python_integers(entry):
    rows = ((1, 2, 3), (4, 5, entry))
    m = matrix(ZZ, rows)
    for source in m, m.change_ring(QQ), m.sparse_matrix(), m.rows(), integer_array(m), rows:
        assert integer_rows(source) == rows
        assert {type(x) for row in integer_rows(source) for x in row} == {int}
    assert sage_matrix(integer_array(rows)) == m
    assert pari_columns(pari_matrix(rows)) == ((1, 4), (2, 5), (3, entry))
    assert pari_matrix(compact_array(rows)) == pari_matrix(rows)


def test_empty_matrices_and_fractions():
    assert integer_rows(matrix(ZZ, 0, 3)) == ()
    assert integer_rows(matrix(ZZ, 2, 0)) == ((), ())
    for convert in integer_rows, integer_array:
        with pytest.raises(TypeError):
            convert(matrix([[1, QQ(1) / 2]]))


def test_products_and_inverses_at_the_edge_of_a_machine_word():
    for size in 2**31, 2**62, 2**63 - 1, 2**63, 2**64 + 1:
        a = matrix([[size, size - 1], [size + 1, size]])
        entries = integer_array(a)
        assert integer_rows(arrays.product(entries, entries)) == integer_rows(a * a)
        assert integer_rows(arrays.integral_inverse(entries)) == integer_rows(~a)
        assert compact_array([size, -size]).tolist() == [size, -size]
    assert arrays.integral_inverse(integer_array([[3, 0], [0, 1]])) is None
    assert arrays.independent_rows(integer_array([[1, 0], [0, arrays.PRIME]])) == [0, 1]


@pytest.mark.parametrize("n", [2, 2**30, 2**70])
def test_signs_of_nearly_singular_forms(n):
    for determinant in -1, 0, 1:
        gram = integer_array([[1, n], [n, n * n + determinant]])
        assert is_definite(gram) == (determinant > 0)
        assert is_semidefinite(gram) == (determinant >= 0)
