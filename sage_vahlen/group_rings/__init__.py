r"""
The exceptional components of rational group algebras, and the units of integral group rings.

Throughout, `G` is a finite group. Its algebra `\QQ G` is a product of simple *components*
`\QQ G e`, one for each primitive central idempotent `e`. The ring `\ZZ G` has finite index in the
product of the orders `\ZZ G e`. The last section of ``docs/proofs.rst`` has the mathematics.

- The group and its algebra: ``finite_group``, ``group_ring``, ``unit``, ``wedderburn``.
- :func:`exceptional_components`: ``classification``, ``component``, ``simple_algebra``,
  ``splitting``, ``representation``.
- :func:`unit_group`: ``sources``, ``ring_units``, ``ring_element``.
- The units of one order: ``field_units``, ``component_units``, ``component_with_basis``.
- All units of `\ZZ G`: ``whole_group``, ``glue``, ``descent``, ``centre``.
- Units that generate up to finite index: ``finite_index``, ``cyclic_units``, ``unipotents``,
  ``idempotents``, ``liftable``, ``lifting``, ``residue_group``, ``shortening``; and
  ``infinite_index``.
"""
