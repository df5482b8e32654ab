from ._cards import exercise as exercise
from ._cards import predict as predict
from ._curves import curves as curves
from ._explore import explore as explore
from ._lab import check as check
from ._upload import upload as upload
from ._upload import upload_readings as upload_readings
