"""Groups as text: their short names, their descriptions in JSON, and exports to other programs."""
