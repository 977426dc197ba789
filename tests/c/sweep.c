/* The frame into which sweep.rs writes its calls. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <motifdfa.h>

#define EACH_HANDLE(DO)                                                                            \
    DO(error) DO(buffer) DO(budget) DO(alphabet) DO(scoring) DO(motif) DO(motif_file) DO(builder)  \
    DO(dfa) DO(nfa) DO(verdict) DO(searcher) DO(scanner) DO(model) DO(sample) DO(statistics)\
    DO(sequence_reader) DO(motif_reader) DO(scope) DO(region_file) DO(pcr) DO(record_batch)
#define FIELD(name) mdfa_##name *name;
#define FREE(name) mdfa_##name##_free(handles->name);

static struct handles {
    EACH_HANDLE(FIELD)
} given, made;
static mdfa_error *error;
static mdfa_searcher *primers;

static const double quarters[] = {0.25, 0.25, 0.25, 0.25};
static const mdfa_hit some_hits[4] = {{0, 4, 0, MDFA_STRAND_FORWARD, 0, 0}};
static const double nans[] = {NAN, NAN, NAN, NAN};
static const double infinities[] = {INFINITY, INFINITY, INFINITY, INFINITY};
static const uint32_t huge[12] = {0xFFFFFFFE, 0xFFFFFFFE, 0xFFFFFFFE, 0xFFFFFFFE};

/* Zeros with room for any array or output, and apart from the last few given out. */
static void *scratch(void) {
    static mdfa_hit areas[8][4];
    static unsigned next;
    return memset(areas[next++ % 8], 0, sizeof areas[0]);
}

static void free_all(struct handles *handles) {
    EACH_HANDLE(FREE)
    memset(handles, 0, sizeof *handles);
}

static void conclude(bool holds, const char *call) {
    if (!holds) {
        printf("wrong outcome of %s: %s\n", call, mdfa_error_message(error));
        exit(1);
    }
    mdfa_error_free(error);
    error = NULL;
    free_all(&made);
}

/* A call that is refused memory says so, or else does without. Neither is a bug's status. */
#define REFUSE_EACH(dirty, call, has_failed_cleanly)                                               \
    for (long round = 0, was_refused = true; was_refused; round++) {                               \
        dirty begin_round(round);                                                                  \
        const mdfa_status result = call;                                                           \
        was_refused = end_round();                                                                 \
        conclude(result == MDFA_OK || (result != MDFA_ERROR_INTERNAL && has_failed_cleanly), #call); \
    }

/* A call without a status could not say so, and must not allocate. */
#define WITHOUT_MEMORY(call)                                                                       \
    begin_round(0);                                                                                \
    (void)call;                                                                                    \
    conclude(!end_round(), #call)

static int64_t read_nothing(void *data, char *buffer, size_t capacity) {
    (void)data, (void)buffer, (void)capacity;
    return 0;
}

static bool make_primers(void) {
    return !(mdfa_builder_new(given.alphabet, &made.builder, &error) ||
             mdfa_builder_add(made.builder, given.motif, &error) ||
             mdfa_builder_add(made.builder, given.motif, &error) ||
             mdfa_builder_set_flags(made.builder, MDFA_BUILD_BOTH_STRANDS, &error) ||
             mdfa_searcher_new(made.builder, NULL, &primers, &error) ||
             mdfa_pcr_new(primers, &given.pcr, &error));
}

static bool make_given(void) {
    const uint64_t length = 100;
    return mdfa_compile(MDFA_ALPHABET_DNA, "A[", 0, &given.dfa, &given.error) &&
           !(mdfa_budget_new(&given.budget, &error) ||
             mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &given.alphabet, &error) ||
             mdfa_scoring_new(&given.scoring, &error) ||
             mdfa_motif_from_pattern(given.alphabet, "ACGT", 4, &given.motif, &error) ||
             mdfa_motif_file_read(given.alphabet, "ACGT", 4, 0, NULL, NULL, &given.motif_file, &error) ||
             mdfa_motif_reader_new(given.alphabet, NULL, &given.motif_reader, &error) ||
             mdfa_builder_new(given.alphabet, &given.builder, &error) ||
             mdfa_builder_add(given.builder, given.motif, &error) ||
             mdfa_builder_build(given.builder, NULL, &given.dfa, &error) ||
             mdfa_builder_build_nfa(given.builder, NULL, &given.nfa, &error) ||
             mdfa_dfa_export(given.dfa, MDFA_FORMAT_ATT, NULL, &given.buffer, &error) ||
             mdfa_dfa_check_minimal(given.dfa, NULL, &given.verdict, &error) ||
             mdfa_searcher_new(given.builder, NULL, &given.searcher, &error) ||
             mdfa_scanner_new(given.searcher, &given.scanner, &error) ||
             mdfa_scope_new(MDFA_TOPOLOGY_LINEAR, &given.scope, &error) ||
             mdfa_region_file_read("a 0 1", 5, NULL, &given.region_file, &error) ||
             mdfa_sequence_reader_from_path(given.alphabet, "/dev/null", NULL, &given.sequence_reader, &error) ||
             mdfa_record_batch_read(given.sequence_reader, NULL, 1, &given.record_batch, &error) ||
             mdfa_model_uniform(given.alphabet, &given.model, &error) ||
             mdfa_sample_new(given.alphabet, 1, NULL, &given.sample, &error) ||
             mdfa_statistics_new(given.dfa, given.model, &length, 1, NULL, &given.statistics, &error));
}

int main(void) {
    conclude(make_given(), "make_given()");
    conclude(make_primers(), "make_primers()");
    /* CALLS */
    mdfa_searcher_free(primers);
    free_all(&given);
    conclude(refusal.live_blocks == 0, "the sweep, which has leaked");
    puts("done");
    return 0;
}
