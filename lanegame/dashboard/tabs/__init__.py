"""The tabs, by their names in links. A tab imports pandas only where it uses it, or every page would wait."""

from lanegame.dashboard._panel import Panel

from ._cheat import CheatPanel
from ._detector import DetectorPanel
from ._experiments import ExperimentsPanel
from ._game import GamePanel
from ._road import RoadPanel
from ._start import StartPanel
from ._tournament import TournamentPanel

TABS: dict[str, type[Panel]] = {
    "start": StartPanel,
    "game": GamePanel,
    "road": RoadPanel,
    "experiments": ExperimentsPanel,
    "cheat": CheatPanel,
    "tournament": TournamentPanel,
    "detector": DetectorPanel,
}
