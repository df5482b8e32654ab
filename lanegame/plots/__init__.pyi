from ._feasible import ntu_set as ntu_set
from ._feasible import tu_set as tu_set
from ._game import payment_map as payment_map
from ._game import speed_choices as speed_choices
from ._road import by_class as by_class
from ._road import speed_field as speed_field
from ._road import trajectories as trajectories
