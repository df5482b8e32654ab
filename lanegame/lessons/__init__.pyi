from ._cards import exercise as exercise
from ._cards import predict as predict
from ._curves import curves as curves
from ._upload import upload as upload
