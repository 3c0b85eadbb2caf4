"""`Scenario` to ledger: one life cycle, with a file for each stage.

The state is an array `stage × type × patch × column`. A column is one run: a replicate, or a
replicate of one parameter set in a sweep. It comes last so that every operation runs along
contiguous memory, however few the patches. Parameters have one column, or one for each run.
"""
