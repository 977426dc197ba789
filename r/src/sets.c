/* Biostrings' sets. Each sequence is a range of one of a few raw vectors, in a code of the set's own.
 * Their own accessors would take ten times as long as a scan, so this reads the vectors where they are. */
#include "glue.h"

#include <string.h>

enum { LANES = 16 };
typedef unsigned char lanes __attribute__((vector_size(LANES)));

/* DNA and RNA have a bit for each base. This spells those four at a vector's speed, and any other byte as 0.
 * It returns whether there was no other. */
static bool spell_bases(const Rbyte *codes, size_t length, const Rbyte *letters, Rbyte *text) {
    if (length < LANES) return false;
    const lanes none = {0}, a = none + letters[1], c = none + letters[2], g = none + letters[4], t = none + letters[8];
    lanes others = none, own;
    for (size_t next = 0; next < length; next += LANES) {
        /* The last vector overlaps the one before. */
        const size_t at = next + LANES <= length ? next : length - LANES;
        memcpy(&own, codes + at, LANES);
        own = ((lanes)(own == 1) & a) | ((lanes)(own == 2) & c) | ((lanes)(own == 4) & g) | ((lanes)(own == 8) & t);
        others |= (lanes)(own == 0);
        memcpy(text + at, &own, LANES);
    }
    return memcmp(&others, &none, LANES) == 0;
}

static void spell(const Rbyte *codes, size_t length, const Rbyte *letters, Rbyte *text) {
    /* Short enough that a rare other letter costs little. */
    enum { BLOCK = 4096 };
    for (size_t start = 0; start < length; start += BLOCK) {
        const size_t size = length - start < BLOCK ? length - start : BLOCK;
        if (spell_bases(codes + start, size, letters, text + start)) continue;
        for (size_t i = start; i < start + size; i++) text[i] = letters[codes[i]];
    }
}

/* The set's sequences from the index `from` on, as many as fill a run, as `as_records` takes them. `letters` has each
 * byte's letter. Their bytes go into `room`, a raw vector that is used again and again, or a new one if that is too small. */
SEXP spell_set(SEXP pointers, SEXP groups, SEXP starts, SEXP widths, SEXP letters, SEXP from, SEXP room) {
    const R_xlen_t first = Rf_asInteger(from), left = XLENGTH(widths) - first;
    const int *group = INTEGER(groups) + first, *start = INTEGER(starts) + first, *width = INTEGER(widths) + first;
    R_xlen_t count = 1, total = width[0];
    while (count < left && total + width[count] <= RUN_BYTES) total += width[count++];

    const char *fields[] = {"bytes", "widths", ""};
    SEXP result = PROTECT(named_list(fields));
    if (Rf_xlength(room) < total || Rf_isNull(room)) room = Rf_allocVector(RAWSXP, total > RUN_BYTES ? total : RUN_BYTES);
    Rbyte *text = RAW(SET_VECTOR_ELT(result, 0, room));
    memcpy(INTEGER(SET_VECTOR_ELT(result, 1, Rf_allocVector(INTSXP, count))), width, count * sizeof *width);
    for (R_xlen_t i = 0, next; i < count; i = next) {
        /* Neighbours in the vector are spelled as one. */
        R_xlen_t length = width[i];
        for (next = i + 1; next < count && group[next] == group[i] && start[next] == start[i] + length; next++) {
            length += width[next];
        }
        SEXP codes = R_ExternalPtrTag(VECTOR_ELT(pointers, group[i] - 1));
        if (TYPEOF(codes) != RAWSXP || start[i] < 1 || start[i] - 1 + length > XLENGTH(codes)) {
            Rf_error("this Biostrings keeps its sequences in an unknown way; give as.character(x)");
        }
        spell(RAW(codes) + start[i] - 1, length, RAW(letters), text);
        text += length;
    }
    UNPROTECT(1);
    return result;
}
