"""The types of ``lll.pyx``, which has the documentation."""

_Matrix = tuple[tuple[int, ...], ...]

def reduce_form(gram: _Matrix) -> tuple[_Matrix, _Matrix]: ...
