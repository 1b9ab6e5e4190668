"""Exact, symbolic algebra of system signatures.

>>> bridge = ss.system("x1 x4 | x2 x5 | x1 x3 x5 | x2 x3 x4")
>>> ss.signature(bridge)
(0, 1/5, 3/5, 1/5, 0)

The public interface is what this package exports, listed in ``__init__.pyi``. Submodules are private.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
