"""A few generalized singular triplets of a large pair of matrices."""

from ._core import version as _version
from ._regularize import Regularized, regularize
from ._result import NotConvergedWarning, Progress, Result
from ._solve import gsvds
from ._solver import Solver
from ._svds import svds

__all__ = ["NotConvergedWarning", "Progress", "Regularized", "Result", "Solver", "gsvds",
           "regularize", "svds"]
__version__ = _version
