"""Many runs at once: sweeps, the paper's experiments and claims, cheating, tournaments, fits."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
