"""p-adic numbers, matrices and polynomials with Sage's names, and the proved precision of any function of them.

>>> from tropical_f5 import padic
>>> K = padic.Qp(2)
>>> K(17, 10).sqrt()
1 + 2^3 + 2^5 + 2^6 + 2^7 + O(2^9)
>>> padic.track(lambda x: [x[0] * x[0]], [K(3, 4)]).outputs
[1 + 2^3 + O(2^5)]
"""

from .._native import Padic
from .fields import Extension, LocalField, Qp, Qq
from .matrices import Matrix, matrix
from .polynomials import Polynomial, polynomial
from .tracking import Tracked, track

__all__ = [
    "Extension",
    "LocalField",
    "Matrix",
    "Padic",
    "Polynomial",
    "Qp",
    "Qq",
    "Tracked",
    "matrix",
    "polynomial",
    "track",
]
