"""Minimal DFAs built directly from biological motifs, with a scanner and exact statistics.

>>> import motifdfa
>>> motifdfa.build("TATAWAWR", mismatches=1).state_count
74
"""

from ._alphabet import Alphabet
from ._builder import remarks
from ._calls import version as _version
from ._columns import Columns
from ._dfa import Dfa, Label, Minimality, build
from ._enrichment import enrichment
from ._errors import AccuracyError, ArgumentError, Error, FormatError, LimitError, PatternError
from ._model import Model
from ._motif import Motif, Scoring
from ._motif_files import read_motifs
from ._nfa import Nfa, Simplicity, build_nfa
from ._pcr import pcr
from ._places import Scope
from ._searcher import Hit, Searcher
from ._statistics import Statistics, Tails

__all__ = [
    "AccuracyError",
    "Alphabet",
    "ArgumentError",
    "Columns",
    "Dfa",
    "Error",
    "FormatError",
    "Hit",
    "Label",
    "LimitError",
    "Minimality",
    "Model",
    "Motif",
    "Nfa",
    "PatternError",
    "Scope",
    "Scoring",
    "Searcher",
    "Simplicity",
    "Statistics",
    "Tails",
    "build",
    "build_nfa",
    "enrichment",
    "pcr",
    "read_motifs",
    "remarks",
]
__version__: str = _version()

# Pickles name a class by its module, and only this one is promised to stay.
for _name in __all__:
    globals()[_name].__module__ = __name__
