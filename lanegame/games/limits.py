"""The bounds on a game's inputs."""

MAX_VOT = 10_000.0
MAX_SPEED_KMH = 1000.0
RATE_RANGE = (0.01, 100.0)  # m/s²
MAX_T_A = 60.0
