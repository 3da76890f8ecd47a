# The fields of the classes of _walks.pyx, which _ridges.pyx reads too.
# A group permutes polyhedral tiles by integer matrices, and one tile from each orbit is stored.
# The stabilizer of a stored tile sorts its facets into orbits; tiling.py has the details.
# A facet of type int is a position in the list of facets of its tile.

from libcpp.vector cimport vector

from ..linear._kernel.core cimport Mat, Vec, VectorSet, View


cdef class MatrixAndInverse:
    cdef Mat forward, inverse


cdef class CompiledOrbit:
    # The tile that has these facets, and the tile whose image lies across them.
    cdef CompiledTile owner, target
    # The first facet of the orbit, and the facet of the target that it is paired with.
    cdef int first, partner
    # The raw letter of the side pairing.
    cdef int letter
    # The matrix that takes the target across the first facet, and its inverse.
    cdef Mat matrix, inverse
    # Generators of the subgroup of the owner's stabilizer that fixes the first facet.
    cdef vector[Mat] fixing

    # The remaining fields are filled by _ridges.pyx.
    # The facets that meet the first one in a ridge, in increasing order.
    cdef vector[int] adjacent
    # For each adjacent facet, the number of the cycle around that ridge.
    cdef vector[int] cycles
    # For each adjacent facet, the plane that its linear form spans with that of the first facet.
    cdef VectorSet planes


cdef class CompiledFacet:
    # The position of the facet in its tile, and its orbit.
    cdef int number
    cdef CompiledOrbit orbit
    # The element of the stabilizer that takes the first facet of the orbit to this facet.
    cdef MatrixAndInverse from_first
    # The word of the step across this facet, or None until it is needed.
    cdef tuple word


cdef class CompiledTile:
    # The Tile that this is a copy of.
    cdef object tile
    cdef int rank
    cdef Vec centre
    # The centres of the neighbouring tiles, which name the facets.
    cdef VectorSet facets
    # A CompiledFacet for each facet, or None until it is needed.
    cdef list compiled_facets
    # The CompiledOrbit of each FacetOrbit of the whole tiling.
    cdef dict compiled_orbits
    # A MatrixAndInverse for each matrix of the stabilizer that was needed, by the matrix's id().
    cdef dict compiled_matrices

    cdef CompiledFacet facet(self, int number)
    cdef int number(self, facet) except -1
    cdef int image(self, const Mat& matrix, View x) except -2
    cdef Vec form(self, int facet) except *


cdef class CompiledTiling:
    cdef int rank
    cdef Mat identity
    # The CompiledTile of each Tile.
    cdef dict tiles
    # All the CompiledOrbits, tile by tile.
    cdef list orbits
