"""Motif files."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from . import _calls as c
from ._alphabet import AlphabetLike, as_alphabet
from ._calls import DEFAULT_MAX_MEMORY, lib
from ._errors import ArgumentError
from ._motif import DEFAULT_SCORING, Motif, Scoring, warn_if_hopeless


def read_motifs(
    source: str | os.PathLike[str] | bytes,
    *,
    alphabet: AlphabetLike = "dna",
    names: Iterable[str] | None = None,
    scoring: Scoring = DEFAULT_SCORING,
    integer_scores: bool = False,
    real_scores: bool = False,
    regex: bool = False,
    max_repeat: int = 0,
    pairs: bool = False,
    format: str | None = None,
    header: bool | None = None,
    max_memory: int = DEFAULT_MAX_MEMORY,
) -> list[Motif]:
    """Reads a motif file in any common format, plain or compressed, from a path or from its bytes.

    Whatever is passed over in the file, or could be read in two ways, gives a warning.

    Args:
        names: Keep only the motifs with these names or accessions.
        integer_scores: Matrices hold integer scores instead of counts.
        real_scores: They hold real ones.
        regex: Patterns are regular expressions, whose `*` and `+` take up to `max_repeat` copies.
        pairs: Give each forward primer and then its reverse one, both with their pair's name.
        format: The format's name, in place of recognising it.
        header: Whether a table starts with headings, in place of guessing.
    """
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    flags = {
        lib.MDFA_READ_INTEGER_SCORES: integer_scores,
        lib.MDFA_READ_REAL_SCORES: real_scores,
        lib.MDFA_READ_REGEX: regex,
        lib.MDFA_READ_PAIRS: pairs,
    }
    if header is not None:
        flags[lib.MDFA_READ_HEADER if header else lib.MDFA_READ_NO_HEADER] = True
    given = (as_alphabet(alphabet)._handle, scoring._make())
    reader = c.make("motif_reader", lib.mdfa_motif_reader_new, *given)
    c.call(lib.mdfa_motif_reader_set_flags, reader, sum(flag for flag in flags if flags[flag]))
    c.call(lib.mdfa_motif_reader_set_format, reader, (format or "").encode())
    c.call(lib.mdfa_motif_reader_set_max_repeat, reader, max_repeat)
    with c.budget(max_memory) as budget:
        file = c.make("motif_file", lib.mdfa_motif_reader_read, reader, data, len(data), budget)
    for note in c.string(lib.mdfa_motif_file_notes(file)).splitlines():
        warnings.warn(note, stacklevel=c.user_level())
    count = lib.mdfa_motif_file_motif_count(file)
    handles = [lib.mdfa_motif_file_motif(file, index) for index in range(count)]
    if names is not None:
        wanted: set[int] = set()
        for name in [names] if isinstance(names, str) else names:
            found = {i for i in range(count) if lib.mdfa_motif_is_called(handles[i], name.encode())}
            if not found:
                raise ArgumentError(f"no motif in the file has the name or accession {name!r}")
            wanted |= found
        handles = [handles[index] for index in sorted(wanted)]
    motifs = [Motif._copy(handle) for handle in handles]
    warn_if_hopeless(motifs)
    return motifs
