from ._cards import exercise as exercise
from ._cards import predict as predict
from ._curves import curves as curves
from ._explore import choice as choice
from ._explore import explore as explore
from ._explore import slider as slider
from ._explore import switch as switch
from ._upload import upload as upload
