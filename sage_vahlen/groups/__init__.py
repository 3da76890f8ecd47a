"""The groups as Sage parents, their elements and their subgroups."""
