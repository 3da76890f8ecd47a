"""The exceptional components of rational group algebras, and units of integral group rings."""
