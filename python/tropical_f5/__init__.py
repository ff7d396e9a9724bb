"""Tropical Gröbner bases and varieties, p-adic solving and precision experiments.

Systems may be Sage polynomials or ideals, SymPy expressions, text or a path. Results come back in the kind
that went in, and keywords are the flags of the ``experiments`` command.

>>> import tropical_f5 as tf
>>> tf.groebner_basis("x*y + 2*y^2, x^2*y + z^3", weight=[0, -1, 1]).polynomials
['x*y + 2*y^2', 'y^3 + 1/4*z^3', 'x*z^3 + 2*y*z^3']
"""

from . import padic
from ._native import VERSION as __version__
from .bases import GroebnerBasis, HilbertSeries, Losses, groebner_basis
from .complexes import ComplexCell, GroebnerComplex, groebner_complex
from .errors import (
    DiscontinuousError,
    F5Error,
    F5Warning,
    FileError,
    FunctionError,
    InfiniteSolutionsError,
    InputError,
    InternalError,
    ParseError,
    PrecisionError,
    PrecisionWarning,
    TooLargeError,
)
from .explanations import BasisExplanation, BasisStep, FunctionExplanation, FunctionStep, Step
from .figures import Figure, Table
from .functions import Sampler
from .runs import Run, merge, open_run, plot, reproduce, sweep, table
from .solving import AtLeast, Solution, Solutions, TropicalPoint, solve
from .terms import Number, Term
from .varieties import Curve, Edge, Ray, TropicalVariety, VarietyCell, tropical_variety

__all__ = [
    "AtLeast",
    "BasisExplanation",
    "BasisStep",
    "ComplexCell",
    "Curve",
    "DiscontinuousError",
    "Edge",
    "F5Error",
    "F5Warning",
    "Figure",
    "FileError",
    "FunctionError",
    "FunctionExplanation",
    "FunctionStep",
    "GroebnerBasis",
    "GroebnerComplex",
    "HilbertSeries",
    "InfiniteSolutionsError",
    "InputError",
    "InternalError",
    "Losses",
    "Number",
    "ParseError",
    "PrecisionError",
    "PrecisionWarning",
    "Ray",
    "Run",
    "Sampler",
    "Solution",
    "Solutions",
    "Step",
    "Table",
    "Term",
    "TooLargeError",
    "TropicalPoint",
    "TropicalVariety",
    "VarietyCell",
    "__version__",
    "groebner_basis",
    "groebner_complex",
    "merge",
    "open_run",
    "padic",
    "plot",
    "reproduce",
    "solve",
    "sweep",
    "table",
    "tropical_variety",
]
