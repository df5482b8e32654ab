from ._detector import read_detector as read_detector
from ._export import to_csv as to_csv
from ._roster import read_roster as read_roster
from ._text import MAX_FILE_BYTES as MAX_FILE_BYTES
from ._units import DENSITY_UNITS as DENSITY_UNITS
from ._units import FLOW_UNITS as FLOW_UNITS
from ._units import SPEED_UNITS as SPEED_UNITS
from ._units import UnitsNeeded as UnitsNeeded
