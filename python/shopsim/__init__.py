"""A shop-floor simulator: which policy, plan or design to use, how sure that is, and what holds the shop back.

>>> import shopsim
>>> shopsim.run({"stages": 2, "jobs": [[5, 1], [1, 5]], "policies": ["listed", "johnson"]}).best
'johnson'
"""

from ._commands import fit, improve, run
from ._core import InputError, Waiting, __version__
from ._policies import Plan
from ._results import Fits, Improvements, Results, ShopWarning

__all__ = [
    "Fits",
    "Improvements",
    "InputError",
    "Plan",
    "Results",
    "ShopWarning",
    "Waiting",
    "__version__",
    "fit",
    "improve",
    "run",
]
