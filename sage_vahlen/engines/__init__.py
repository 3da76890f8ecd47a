"""The three algorithms that find generators: the DAFC, Dirichlet's cell and Voronoi's forms."""
