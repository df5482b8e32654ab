from ._app import dashboard as dashboard
from ._live_road import LiveRoad as LiveRoad
from ._offers import Offers as Offers
from ._plot import Plot as Plot
