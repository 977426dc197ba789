/* What the files of the glue share.
 *
 * R leaves a function by longjmp whenever it likes. So each handle is put into an external pointer
 * with a finalizer before it is made, and all other memory is R's. */
#ifndef MOTIFDFA_GLUE_H
#define MOTIFDFA_GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>

#include <motifdfa.h>

#define EACH_KIND(DO)                                                                              \
    DO(error) DO(buffer) DO(budget) DO(alphabet) DO(scoring) DO(motif) DO(motif_reader)            \
    DO(motif_file) DO(builder) DO(dfa) DO(searcher) DO(scanner) DO(scope) DO(sequence_reader)      \
    DO(record_batch) DO(model) DO(sample) DO(statistics)

/* For each kind: `new_K` gives an empty external pointer, `K_slot` where a call puts its handle, and
 * `as_K` that handle, or else an R error. */
#define DECLARE(kind)                                                                              \
    SEXP new_##kind(void);                                                                         \
    mdfa_##kind **kind##_slot(SEXP pointer);                                                       \
    mdfa_##kind *as_##kind(SEXP pointer);
EACH_KIND(DECLARE)
#undef DECLARE

/* Calls a function that takes an error last, and raises that as an R condition. */
#define CALL(function, ...)                                                                        \
    do {                                                                                           \
        mdfa_error *failure = NULL;                                                                \
        const mdfa_status status = function(__VA_ARGS__, &failure);                                \
        if (status != MDFA_OK) raise_failure(status, failure);                                     \
    } while (0)
void raise_failure(mdfa_status status, mdfa_error *failure);

/* An external pointer to a budget under which an interrupt cancels. */
SEXP interruptible_budget(SEXP max_memory);
SEXP utf8_string(const char *text);
/* The names end in "". */
SEXP named_list(const char **names);

/* Records, as the library's batch calls take them. They last until the end of the call from R. */
typedef struct {
    const char **starts;
    size_t *lengths;
    size_t count;
} records;
records as_records(SEXP texts);
/* How many records from `first` on make about a megabyte: at least one. */
size_t run_length(records all, size_t first);
enum { RUN_BYTES = 1 << 20 };

#define EACH_ENTRY(DO)                                                                             \
    DO(make_alphabet, 3) DO(make_scoring, 5) DO(make_pattern, 4) DO(make_matrix, 5)                \
    DO(change_motif, 5) DO(describe_motif, 1) DO(read_motif_file, 7) DO(make_builder, 3)           \
    DO(builder_remarks, 1) DO(make_dfa, 2) DO(describe_dfa, 1) DO(dfa_text, 4) DO(spell_set, 7)    \
    DO(make_searcher, 3) DO(make_scanner, 2) DO(make_scope, 2) DO(scan_texts, 6)                   \
    DO(open_sequences, 2) DO(read_sequences, 1) DO(sequences_note, 1) DO(make_sample, 3)           \
    DO(count_and_sample, 4) DO(make_model, 5) DO(motif_tails, 6) DO(adjust_logs, 1)

SEXP make_alphabet(SEXP kind, SEXP letters, SEXP unknown);
SEXP make_scoring(SEXP pvalue, SEXP threshold, SEXP share, SEXP pseudocount, SEXP background);
SEXP make_pattern(SEXP alphabet, SEXP text, SEXP is_regex, SEXP max_repeat);
SEXP make_matrix(SEXP alphabet, SEXP entries, SEXP are_scores, SEXP scoring, SEXP max_memory);
SEXP change_motif(SEXP motif, SEXP name, SEXP protect, SEXP mismatches, SEXP edits);
SEXP describe_motif(SEXP motif);
SEXP read_motif_file(SEXP alphabet, SEXP data, SEXP flags, SEXP format, SEXP max_repeat, SEXP scoring,
                     SEXP max_memory);
SEXP make_builder(SEXP alphabet, SEXP motifs, SEXP flags);
SEXP builder_remarks(SEXP builder);
SEXP make_dfa(SEXP builder, SEXP max_memory);
SEXP describe_dfa(SEXP dfa);
SEXP dfa_text(SEXP dfa, SEXP format, SEXP prefix, SEXP max_memory);
SEXP make_searcher(SEXP builder, SEXP letters, SEXP max_memory);
SEXP make_scanner(SEXP searcher, SEXP flags);
SEXP make_scope(SEXP is_circular, SEXP within);
SEXP spell_set(SEXP pointers, SEXP groups, SEXP starts, SEXP widths, SEXP letters, SEXP from, SEXP room);
SEXP scan_texts(SEXP searcher, SEXP scanner, SEXP scope, SEXP texts, SEXP wants_letters, SEXP wants_cigars);
SEXP open_sequences(SEXP alphabet, SEXP path);
SEXP read_sequences(SEXP reader);
SEXP sequences_note(SEXP reader);
SEXP make_sample(SEXP alphabet, SEXP order, SEXP max_memory);
SEXP count_and_sample(SEXP scanner, SEXP sample, SEXP texts, SEXP motif_count);
SEXP make_model(SEXP alphabet, SEXP sample, SEXP order, SEXP frequencies, SEXP max_memory);
SEXP motif_tails(SEXP motif, SEXP model, SEXP texts, SEXP count, SEXP flags, SEXP max_memory);
SEXP adjust_logs(SEXP logs);

#endif
