/* Searching. */
#include "glue.h"

#include <string.h>

/* The least room that a call gets for its hits. */
enum { ROOM = 1024 };
/* A piece's margins are scanned twice, so it is more than this many times as long as each. */
enum { PIECE_OVER_MARGIN = 8 };

SEXP make_searcher(SEXP builder, SEXP letters, SEXP max_memory) {
    SEXP searcher = PROTECT(new_searcher()), budget = PROTECT(interruptible_budget(max_memory));
    if (!Rf_isNull(letters)) CALL(mdfa_builder_set_expected_length, as_builder(builder), (uint64_t)Rf_asReal(letters));
    CALL(mdfa_searcher_new, as_builder(builder), as_budget(budget), searcher_slot(searcher));
    UNPROTECT(2);
    return searcher;
}

SEXP make_scanner(SEXP searcher, SEXP flags) {
    SEXP scanner = PROTECT(new_scanner());
    CALL(mdfa_scanner_new, as_searcher(searcher), scanner_slot(scanner));
    CALL(mdfa_scanner_set_flags, as_scanner(scanner), Rf_asInteger(flags));
    UNPROTECT(1);
    return scanner;
}

SEXP make_scope(SEXP is_circular, SEXP within) {
    SEXP scope = PROTECT(new_scope());
    CALL(mdfa_scope_new, Rf_asLogical(is_circular) ? MDFA_TOPOLOGY_CIRCULAR : MDFA_TOPOLOGY_LINEAR, scope_slot(scope));
    if (Rf_length(within)) CALL(mdfa_scope_set_within, as_scope(scope), INTEGER(within)[0], INTEGER(within)[1]);
    UNPROTECT(1);
    return scope;
}

typedef struct {
    mdfa_hit *hits;
    size_t *records;
    size_t count, capacity;
} found;

/* Returns the free entries. The old arrays are R's, which frees them when the call from R ends. */
static size_t make_room(found *all) {
    if (all->capacity - all->count < ROOM) {
        const size_t capacity = 4 * all->count + ROOM;
        mdfa_hit *hits = (mdfa_hit *)R_alloc(capacity, sizeof *hits);
        size_t *indexes = (size_t *)R_alloc(capacity, sizeof *indexes);
        if (all->count > 0) {
            memcpy(hits, all->hits, all->count * sizeof *hits);
            memcpy(indexes, all->records, all->count * sizeof *indexes);
        }
        *all = (found){hits, indexes, all->count, capacity};
    }
    return all->capacity - all->count;
}

/* There may be more hits for as long as a call fills its room. */
static void scan_run(mdfa_scanner *scanner, const mdfa_scope *scope, records texts, size_t first, size_t run, found *all) {
    for (size_t count = 0, room = 0; count == room;) {
        R_CheckUserInterrupt();
        room = make_room(all);
        CALL(mdfa_scanner_batch_hits, scanner, texts.starts + first, texts.lengths + first, run, scope,
             all->hits + all->count, all->records + all->count, room, &count);
        for (size_t i = 0; i < count; i++) all->records[all->count++] += first;
    }
}

/* In pieces, between which an interrupt is heard. */
static void scan_long(mdfa_scanner *scanner, const mdfa_scope *scope, records texts, size_t index, size_t step, found *all) {
    const size_t length = texts.lengths[index];
    for (size_t start = 0; start < length; start += step) {
        const size_t end = length - start > step ? start + step : length;
        for (size_t count = 0, room = 0; count == room;) {
            R_CheckUserInterrupt();
            room = make_room(all);
            CALL(mdfa_scanner_piece_hits, scanner, texts.starts[index], length, scope, start, end,
                 all->hits + all->count, room, &count);
            for (size_t i = 0; i < count; i++) all->records[all->count++] = index;
        }
    }
}

static SEXP letters_of(const mdfa_searcher *searcher, records texts, found all) {
    SEXP column = PROTECT(Rf_allocVector(STRSXP, all.count));
    /* No hit is longer than the margin. */
    const size_t longest = mdfa_searcher_margin(searcher);
    char *letters = R_alloc(longest, 1);
    for (size_t i = 0; i < all.count; i++) {
        const size_t record = all.records[i];
        CALL(mdfa_searcher_hit_letters, searcher, &all.hits[i], texts.starts[record], texts.lengths[record], letters, longest);
        SET_STRING_ELT(column, i, Rf_mkCharLen(letters, (int)(all.hits[i].end - all.hits[i].start)));
    }
    UNPROTECT(1);
    return column;
}

static SEXP cigars_of(const mdfa_searcher *searcher, records texts, found all) {
    SEXP column = PROTECT(Rf_allocVector(STRSXP, all.count)), cigar = PROTECT(new_buffer());
    for (size_t i = 0; i < all.count; i++) {
        const size_t record = all.records[i];
        /* The next call empties the slot before it can fail, so the finalizer does not free this again. */
        mdfa_buffer_free(as_buffer(cigar));
        CALL(mdfa_searcher_hit_cigar, searcher, &all.hits[i], texts.starts[record], texts.lengths[record], NULL,
             buffer_slot(cigar));
        const char *text = mdfa_buffer_data(as_buffer(cigar));
        SET_STRING_ELT(column, i, *text ? Rf_mkChar(text) : NA_STRING);
    }
    UNPROTECT(2);
    return column;
}

/* Indexes and positions count from 1. */
static SEXP columns_of(const mdfa_searcher *searcher, found all) {
    const char *names[] = {"record", "start", "end", "strand", "motif", "errors", "score", "pvalue", "matched", "cigar", ""};
    enum { RECORD, START, END, STRAND, MOTIF, ERRORS, SCORE, PVALUE };
    SEXP columns = PROTECT(named_list(names));
    /* The columns before SCORE are integers. The two after PVALUE stay NULL unless the caller fills them. */
    int *whole[SCORE];
    for (int column = 0; column < SCORE; column++) {
        whole[column] = INTEGER(SET_VECTOR_ELT(columns, column, Rf_allocVector(INTSXP, all.count)));
    }
    double *scores = REAL(SET_VECTOR_ELT(columns, SCORE, Rf_allocVector(REALSXP, all.count)));
    double *pvalues = REAL(SET_VECTOR_ELT(columns, PVALUE, Rf_allocVector(REALSXP, all.count)));
    CALL(mdfa_searcher_hit_pvalues, searcher, all.hits, all.count, pvalues);
    for (size_t i = 0; i < all.count; i++) {
        const mdfa_hit hit = all.hits[i];
        const bool is_matrix = !ISNAN(pvalues[i]);
        whole[RECORD][i] = (int)all.records[i] + 1;
        whole[START][i] = (int)hit.start + 1;
        whole[END][i] = hit.end <= INT_MAX ? (int)hit.end : NA_INTEGER;
        whole[STRAND][i] = (int)hit.strand + 1;
        whole[MOTIF][i] = (int)hit.motif + 1;
        whole[ERRORS][i] = is_matrix ? NA_INTEGER : (int)hit.errors;
        scores[i] = is_matrix ? hit.score / 1000.0 : NA_REAL;
        pvalues[i] = is_matrix ? pvalues[i] : NA_REAL;
    }
    UNPROTECT(1);
    return columns;
}

SEXP scan_texts(SEXP searcher, SEXP scanner, SEXP scope, SEXP texts, SEXP wants_letters, SEXP wants_cigars) {
    const records given = as_records(texts);
    const size_t step = RUN_BYTES + PIECE_OVER_MARGIN * mdfa_searcher_margin(as_searcher(searcher));
    found all = {NULL, NULL, 0, 0};
    for (size_t first = 0, run; first < given.count; first += run) {
        run = run_length(given, first);
        /* Such a record is longer than RUN_BYTES, so it is a run by itself. */
        if (given.lengths[first] > step) {
            scan_long(as_scanner(scanner), as_scope(scope), given, first, step, &all);
        } else {
            scan_run(as_scanner(scanner), as_scope(scope), given, first, run, &all);
        }
    }
    SEXP columns = PROTECT(columns_of(as_searcher(searcher), all));
    const R_xlen_t last = XLENGTH(columns) - 1;
    if (Rf_asLogical(wants_letters)) SET_VECTOR_ELT(columns, last - 1, letters_of(as_searcher(searcher), given, all));
    if (Rf_asLogical(wants_cigars)) SET_VECTOR_ELT(columns, last, cigars_of(as_searcher(searcher), given, all));
    UNPROTECT(1);
    return columns;
}
