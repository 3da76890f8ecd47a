"""
Groups as text: their short names, their descriptions in JSON, and exports to other programs.

``names.py`` reads the names that are typed in the shell, with the help of ``level_text.py`` for the
level of a congruence subgroup. ``description.py`` rebuilds a group from a certificate, and
``export.py`` writes generators and presentations for GAP, Magma and PARI/GP.
"""
