"""Minimal DFAs built directly from biological motifs, with a scanner and exact statistics.

>>> import motifdfa
>>> motifdfa.build("TATAWAWR", mismatches=1).state_count
74
"""

from ._calls import version as _version
from ._dfa import Dfa, Label, Minimality, build
from ._errors import AccuracyError, ArgumentError, Error, FormatError, LimitError, PatternError
from ._motif import Alphabet, Motif, Scoring, read_motifs
from ._searcher import Hit, Searcher
from ._statistics import Model, Statistics, Tails

__all__ = [
    "AccuracyError",
    "Alphabet",
    "ArgumentError",
    "Dfa",
    "Error",
    "FormatError",
    "Hit",
    "Label",
    "LimitError",
    "Minimality",
    "Model",
    "Motif",
    "PatternError",
    "Scoring",
    "Searcher",
    "Statistics",
    "Tails",
    "build",
    "read_motifs",
]
__version__: str = _version()

# Pickles name a class by its module, and only this one is promised to stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
