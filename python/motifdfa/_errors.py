"""The exceptions."""


class Error(Exception):
    """A failed call. Its message names the cause and the place.

    Attributes:
        motif: The index of the motif at fault in its list or file, if there is one.
        offset: The index of the character of a pattern or the entry of an array at fault.
        line: The line at fault in a file, from 1.
    """

    motif: int | None = None
    offset: int | None = None
    line: int | None = None


class ArgumentError(Error, ValueError):
    """An argument is out of range, or does not go with another."""


class PatternError(Error, ValueError):
    """A pattern is malformed."""


class FormatError(Error, ValueError):
    """A motif file, an automaton's text, a table or a pickle is malformed."""


class LimitError(Error):
    """The work exceeds `max_memory` or a fixed limit."""


class AccuracyError(Error):
    """A probability cannot be computed to a relative error of 1e-6."""
