"""The lattice in everyday units. One step is one second."""

CELL_M = 7.5
CELL_KM = CELL_M / 1000
KMH_PER_CELL = 27.0
JAM_DENSITY = 1 / CELL_KM
STEPS_PER_HOUR = 3600
TOP_SPEED = 8  # cells a step: the compiled step looks twice this far along the road

# Raise it with any change that alters a simulated number, so that cached results are not reused.
MODEL_VERSION = 2
