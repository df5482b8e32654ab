"""The lessons' exercises by number. Each is made on demand, since some need a run or a heavy import."""

from ._game_exercises import GAME_EXERCISES
from ._road_exercises import ROAD_EXERCISES

EXERCISES = GAME_EXERCISES | ROAD_EXERCISES
