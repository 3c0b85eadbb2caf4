"""The axes of a simulation's animals, and the floor that keeps any quotient finite.

Animals are counted in arrays `stage × type × patch × column`. A column is one run.
"""

CLASSES = (0, 1)
"""The axes of stage and type."""
TINY = 1e-300
"""The floor under a divisor or a logarithm. It makes 0 / 0 into 0, and changes no real number."""
