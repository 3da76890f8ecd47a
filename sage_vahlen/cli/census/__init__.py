"""
The census: invariants of many groups, with one process and one row of a table for each group.

``run.py`` hands out the rows, ``worker.py`` computes one, and ``table.py`` says what a row holds.
The table may be kept in a file that the user also edits, even in a spreadsheet: ``table_file.py``
updates that file, ``layouts.py`` knows its two formats, and ``cells.py`` reads its values.
``command.py`` is the command of the shell, which takes its groups from ``group_list.py``.
"""
