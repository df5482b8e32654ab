from ._dashboard import dashboard as dashboard
from .offers._offers import Offers as Offers
from .plot._plot import Plot as Plot
from .road._live_road import LiveRoad as LiveRoad
