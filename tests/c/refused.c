/* Whole jobs, with each of their allocations refused in turn. Each must end as it does with enough
 * memory, or else with MDFA_ERROR_OUT_OF_MEMORY, and leak nothing.
 *
 * The first argument is the step from each round that is tried to the next; 1 tries them all.
 * Each other is a file, whose name starts with what it holds: 'm' for motifs, 's' for sequences,
 * 'a' for SAM. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <motifdfa.h>

#define EACH_HANDLE(DO)                                                                            \
    DO(error) DO(buffer) DO(alphabet) DO(scoring) DO(motif) DO(motif_file) DO(builder) DO(dfa)     \
    DO(nfa) DO(verdict) DO(searcher) DO(scanner) DO(model) DO(sample) DO(statistics)               \
    DO(sequence_reader) DO(pcr)
enum { MOST_OF_A_KIND = 16 };
#define FIELD(name) mdfa_##name *name[MOST_OF_A_KIND]; size_t name##_count;
#define FREE(name) while (made.name##_count > 0) mdfa_##name##_free(made.name[--made.name##_count]);
static struct { EACH_HANDLE(FIELD) } made;

/* Where a call puts a new object, and the latest of a kind. */
#define NEW(name) &made.name[made.name##_count++]
#define LAST(name) made.name[made.name##_count - 1]
#define ERROR &made.error[0]
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const mdfa_status status = (call);                                                         \
        if (status != MDFA_OK) return status;                                                      \
    } while (0)

/* A hash of a job's results. */
static uint64_t digest;

static void note(const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) digest = digest * 31 + ((const unsigned char *)data)[i];
}

static void note_buffer(void) { note(mdfa_buffer_data(LAST(buffer)), mdfa_buffer_length(LAST(buffer))); }

static const char TEXT[] = "TTGACCATGAACGGATCCAATGCANNTTGACAGGGGTATAATCGGTTAAGGATCCAAGATTACA";

static mdfa_status begin(uint32_t flags) {
    TRY(mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, NEW(alphabet), ERROR));
    TRY(mdfa_builder_new(LAST(alphabet), NEW(builder), ERROR));
    return mdfa_builder_set_flags(LAST(builder), flags, ERROR);
}

static mdfa_status add(const char *pattern, uint32_t mismatches, uint32_t edits) {
    TRY(mdfa_motif_from_pattern(LAST(alphabet), pattern, strlen(pattern), NEW(motif), ERROR));
    TRY(edits > 0 ? mdfa_motif_set_edits(LAST(motif), edits, ERROR)
                  : mdfa_motif_set_mismatches(LAST(motif), mismatches, ERROR));
    return mdfa_builder_add(LAST(builder), LAST(motif), ERROR);
}

/* A matrix, and a named pattern with protected positions. */
static mdfa_status add_rich_motifs(void) {
    const double counts[] = {9, 0, 1, 0, 0, 7, 3, 0, 0, 0, 9, 1}, background[] = {0.3, 0.2, 0.2, 0.3};
    TRY(mdfa_scoring_new(NEW(scoring), ERROR));
    TRY(mdfa_scoring_set_background(LAST(scoring), background, 4, ERROR));
    TRY(mdfa_scoring_set_pvalue(LAST(scoring), 0.05, ERROR));
    TRY(mdfa_motif_from_counts(LAST(alphabet), counts, 12, LAST(scoring), NULL, NEW(motif), ERROR));
    TRY(mdfa_builder_add(LAST(builder), LAST(motif), ERROR));
    TRY(add("GGATC", 1, 0));
    TRY(mdfa_motif_protect(LAST(motif), 1, 2, ERROR));
    TRY(mdfa_motif_set_name(LAST(motif), "a \"name\"\t\xc3\xa9", ERROR));
    return mdfa_builder_add(LAST(builder), LAST(motif), ERROR);
}

static mdfa_status build_and_note(void) {
    TRY(mdfa_builder_build(LAST(builder), NULL, NEW(dfa), ERROR));
    TRY(mdfa_dfa_export(LAST(dfa), MDFA_FORMAT_JSON, NULL, NEW(buffer), ERROR));
    note_buffer();
    return MDFA_OK;
}

/* The builder's list is shared by then, so each further motif has it copied. */
static mdfa_status every_route(const char *unused) {
    (void)unused;
    TRY(begin(0));
    TRY(add("GATTACA", 0, 0));
    TRY(build_and_note());
    TRY(add("ACNNNNNNNNT", 0, 0));
    TRY(build_and_note());
    TRY(add("TTGN(0,12)AT", 0, 0));
    TRY(build_and_note());
    TRY(begin(MDFA_BUILD_LABELLED | MDFA_BUILD_BOTH_STRANDS));
    TRY(add("GATTACA", 1, 0));
    TRY(build_and_note());
    TRY(begin(0));
    TRY(add("GATTACA", 0, 2));
    TRY(add("<TT", 0, 0));
    TRY(build_and_note());
    TRY(mdfa_builder_set_flags(LAST(builder), MDFA_BUILD_ANCHORED, ERROR));
    return build_and_note();
}

static mdfa_status formats_and_checks(const char *unused) {
    (void)unused;
    bool vouched;
    TRY(begin(MDFA_BUILD_LABELLED));
    TRY(add_rich_motifs());
    TRY(build_and_note());
    const mdfa_dfa *built = LAST(dfa);
    TRY(mdfa_dfa_from_json(mdfa_buffer_data(LAST(buffer)), mdfa_buffer_length(LAST(buffer)), NULL, NEW(dfa), ERROR));
    TRY(mdfa_dfa_check_equivalent(built, LAST(dfa), NULL, NEW(verdict), ERROR));
    TRY(mdfa_dfa_check_minimal(built, NULL, NEW(verdict), ERROR));
    TRY(mdfa_dfa_export(built, MDFA_FORMAT_DOT, NULL, NEW(buffer), ERROR));
    note_buffer();
    TRY(begin(0));
    TRY(add("ANG>", 0, 0));
    TRY(mdfa_builder_build_nfa(LAST(builder), NULL, NEW(nfa), ERROR));
    TRY(mdfa_nfa_export(LAST(nfa), MDFA_FORMAT_DOT, NULL, NEW(buffer), ERROR));
    note_buffer();
    TRY(mdfa_nfa_export(LAST(nfa), MDFA_FORMAT_JSON, NULL, NEW(buffer), ERROR));
    TRY(mdfa_nfa_from_json(mdfa_buffer_data(LAST(buffer)), mdfa_buffer_length(LAST(buffer)), NULL, NEW(nfa), ERROR));
    TRY(mdfa_nfa_from_att(LAST(alphabet), "0 1 0\n0 2 1\n1 2 1\n2\n", 20, NULL, NEW(nfa), ERROR));
    TRY(mdfa_nfa_determinize(LAST(nfa), NULL, NEW(dfa), &vouched, ERROR));
    TRY(mdfa_dfa_check_equivalent(built, LAST(dfa), NULL, NEW(verdict), ERROR));
    note(&vouched, sizeof vouched);
    return MDFA_OK;
}

/* For texts of several lengths, so that several engines are built. */
static mdfa_status searches(const char *unused) {
    (void)unused;
    TRY(begin(MDFA_BUILD_BOTH_STRANDS));
    TRY(add_rich_motifs());
    TRY(add("TGACCTGAAC", 0, 1));
    TRY(add("<TTG|TTGACAN(2,9)TATAAT", 0, 0));
    for (uint64_t letters = 1; letters <= 1000000; letters *= 1000) {
        mdfa_hit hits[200];
        size_t count;
        TRY(mdfa_builder_set_expected_length(LAST(builder), letters, ERROR));
        TRY(mdfa_searcher_new(LAST(builder), NULL, NEW(searcher), ERROR));
        TRY(mdfa_scanner_new(LAST(searcher), NEW(scanner), ERROR));
        TRY(mdfa_scanner_set_flags(LAST(scanner), MDFA_SCAN_BEST, ERROR));
        TRY(mdfa_scanner_piece_hits(LAST(scanner), TEXT, strlen(TEXT), NULL, 0, strlen(TEXT), hits, 200, &count, ERROR));
        note(hits, count * sizeof hits[0]);
        for (size_t i = 0; i < count; i++) {
            double pvalue;
            TRY(mdfa_searcher_hit_pvalues(LAST(searcher), &hits[i], 1, &pvalue, ERROR));
            note(&pvalue, sizeof pvalue);
            if (hits[i].motif < 2 || letters > 1) continue;
            TRY(mdfa_searcher_hit_cigar(LAST(searcher), &hits[i], TEXT, strlen(TEXT), NULL, NEW(buffer), ERROR));
            note_buffer();
        }
    }
    return MDFA_OK;
}

/* Filters pay only for many motifs, and these are enough beside the widest vectors. Without memory a
 * plan may do without a filter, so that it has one is checked where nothing is refused. */
static mdfa_status filters(const char *engine) {
    const bool has_edits = strstr(engine, "pieces") != NULL;
    mdfa_hit hit;
    size_t count;
    TRY(begin(0));
    TRY(add("TTGACCATGAACGGATCCAATGCA", has_edits ? 0 : 3, has_edits ? 2 : 0));
    for (int copy = 0; copy < (has_edits ? 23 : 110); copy++) TRY(mdfa_builder_add(LAST(builder), LAST(motif), ERROR));
    TRY(mdfa_builder_set_expected_length(LAST(builder), has_edits ? 10000000 : 1000, ERROR));
    TRY(mdfa_searcher_new(LAST(builder), NULL, NEW(searcher), ERROR));
    TRY(mdfa_searcher_describe(LAST(searcher), NEW(buffer), ERROR));
    if (!refusal.is_on && !strstr(mdfa_buffer_data(LAST(buffer)), engine)) puts(mdfa_buffer_data(LAST(buffer)));
    TRY(mdfa_scanner_new(LAST(searcher), NEW(scanner), ERROR));
    TRY(mdfa_scanner_piece_hits(LAST(scanner), TEXT, strlen(TEXT), NULL, 0, strlen(TEXT), &hit, 1, &count, ERROR));
    note(&hit, count * sizeof hit);
    return MDFA_OK;
}

/* The first two have the largest syntax trees for their lengths. */
static mdfa_status expressions(const char *unused) {
    (void)unused;
    char letters[1027], groups[901];
    memset(letters, 'A', sizeof letters);
    letters[0] = '[', letters[sizeof letters - 1] = ']';
    for (size_t i = 0; i + 3 < sizeof groups; i += 3) memcpy(&groups[i], "[A]", 3);
    TRY(begin(MDFA_BUILD_BOTH_STRANDS));
    TRY(mdfa_motif_from_regex(LAST(alphabet), letters, sizeof letters, 0, NEW(motif), ERROR));
    TRY(mdfa_motif_from_regex(LAST(alphabet), groups, sizeof groups - 1, 0, NEW(motif), ERROR));
    TRY(mdfa_motif_from_regex(LAST(alphabet), "(^|T)GA(C+|T$)", 14, 3, NEW(motif), ERROR));
    /* What follows must be refused again. */
    refusal.reusable_bytes = 0;
    TRY(mdfa_builder_add(LAST(builder), LAST(motif), ERROR));
    TRY(add("5'-/5Phos/G|AAUUC-3'", 0, 0));
    TRY(mdfa_builder_remarks(LAST(builder), NULL, NEW(buffer), ERROR));
    note_buffer();
    TRY(build_and_note());
    TRY(mdfa_searcher_new(LAST(builder), NULL, NEW(searcher), ERROR));
    return mdfa_scanner_new(LAST(searcher), NEW(scanner), ERROR);
}

static mdfa_status products(const char *table) {
    const char *text = TEXT;
    const size_t length = strlen(TEXT);
    mdfa_product found[50];
    size_t records[50], count;
    TRY(begin(MDFA_BUILD_BOTH_STRANDS));
    TRY(mdfa_motif_file_read(LAST(alphabet), table, strlen(table), MDFA_READ_PAIRS, NULL, NULL, NEW(motif_file), ERROR));
    for (uint32_t i = 0; i < 4; i++) TRY(mdfa_builder_add(LAST(builder), mdfa_motif_file_motif(LAST(motif_file), i), ERROR));
    TRY(mdfa_builder_set_expected_length(LAST(builder), length, ERROR));
    TRY(mdfa_searcher_new(LAST(builder), NULL, NEW(searcher), ERROR));
    TRY(mdfa_pcr_new(LAST(searcher), NEW(pcr), ERROR));
    TRY(mdfa_pcr_scan(LAST(pcr), &text, &length, 1, MDFA_TOPOLOGY_CIRCULAR, NULL, ERROR));
    TRY(mdfa_pcr_next_products(LAST(pcr), found, records, 50, &count, ERROR));
    note(found, count * sizeof found[0]);
    return MDFA_OK;
}

static mdfa_status stored_searcher(const char *unused) {
    (void)unused;
    TRY(mdfa_alphabet_from_letters("ab\xff", 3, MDFA_UNKNOWN_MISMATCH, NEW(alphabet), ERROR));
    TRY(mdfa_builder_new(LAST(alphabet), NEW(builder), ERROR));
    TRY(add("a\xff[ab]", 1, 0));
    TRY(mdfa_searcher_new(LAST(builder), NULL, NEW(searcher), ERROR));
    TRY(mdfa_searcher_to_json(LAST(searcher), NULL, NEW(buffer), ERROR));
    note_buffer();
    return mdfa_searcher_from_json(mdfa_buffer_data(LAST(buffer)), mdfa_buffer_length(LAST(buffer)), NULL, NEW(searcher), ERROR);
}

/* A short text is worked out directly, and a long one by its generating function. */
static mdfa_status statistics(const char *unused) {
    (void)unused;
    const uint64_t length = 10000000;
    double results[4];
    TRY(begin(0));
    TRY(add("GAT", 0, 0));
    TRY(build_and_note());
    TRY(mdfa_sample_new(LAST(alphabet), 1, NULL, NEW(sample), ERROR));
    TRY(mdfa_sample_add(LAST(sample), TEXT, strlen(TEXT), ERROR));
    TRY(mdfa_sample_estimate(LAST(sample), NULL, NEW(model), ERROR));
    TRY(mdfa_statistics_for_sample(LAST(dfa), LAST(model), LAST(sample), NULL, NEW(statistics), ERROR));
    TRY(mdfa_statistics_ln_distribution(LAST(statistics), NULL, results, 4, ERROR));
    note(results, sizeof results);
    TRY(mdfa_statistics_new(LAST(dfa), LAST(model), &length, 1, NULL, NEW(statistics), ERROR));
    TRY(mdfa_statistics_tails(LAST(statistics), 500000, NULL, &results[0], &results[1], ERROR));
    note(results, sizeof results);
    const uint32_t flags = MDFA_STATS_BOTH_STRANDS | MDFA_STATS_APPROXIMATE_ALWAYS;
    TRY(mdfa_statistics_for_motif_in_sample(LAST(motif), LAST(model), LAST(sample), flags, NULL, NEW(statistics), ERROR));
    TRY(mdfa_statistics_tails(LAST(statistics), 5, NULL, &results[0], &results[1], ERROR));
    TRY(mdfa_statistics_adjust(results, 2, ERROR));
    note(results, sizeof results);
    return MDFA_OK;
}

static mdfa_status motif_file(const char *path) {
    char data[4096];
    FILE *file = fopen(path, "rb");
    const size_t length = fread(data, 1, sizeof data, file);
    fclose(file);
    TRY(begin(0));
    TRY(mdfa_motif_file_read(LAST(alphabet), data, length, 0, NULL, NULL, NEW(motif_file), ERROR));
    note(mdfa_motif_file_notes(LAST(motif_file)), strlen(mdfa_motif_file_notes(LAST(motif_file))));
    for (uint32_t i = 0; i < mdfa_motif_file_motif_count(LAST(motif_file)); i++) {
        const char *name = mdfa_motif_name(mdfa_motif_file_motif(LAST(motif_file), i));
        note(name, strlen(name));
    }
    return MDFA_OK;
}

static mdfa_status sequence_file(const char *path) {
    TRY(begin(0));
    TRY(mdfa_sequence_reader_from_path(LAST(alphabet), path, NULL, NEW(sequence_reader), ERROR));
    TRY(mdfa_sequence_reader_keep_raw(LAST(sequence_reader), ERROR));
    for (bool found = true; found;) {
        const char *letters;
        size_t length;
        TRY(mdfa_sequence_reader_next_record(LAST(sequence_reader), &found, ERROR));
        TRY(mdfa_sequence_reader_next_letters(LAST(sequence_reader), &letters, &length, ERROR));
        note(letters, length);
        TRY(mdfa_sequence_reader_raw(LAST(sequence_reader), &letters, &length, ERROR));
        note(letters, length);
    }
    return MDFA_OK;
}

typedef mdfa_status job_fn(const char *path);

static mdfa_status run(job_fn *job, const char *path) {
    digest = 0;
    made.error_count = 1;
    const mdfa_status status = job(path);
    note(mdfa_error_message(LAST(error)), strlen(mdfa_error_message(LAST(error))));
    if ((status == MDFA_OK) != (LAST(error) == NULL)) abort();
    EACH_HANDLE(FREE)
    memset(&made, 0, sizeof made);
    return status;
}

static long step;

/* Prints the job's status with enough memory. */
static void refuse_each(job_fn *job, const char *name) {
    const mdfa_status expected = run(job, name);
    const uint64_t expected_digest = digest;
    long failures = 0;
    for (long round = 0;; round += step) {
        begin_round(round);
        const mdfa_status status = run(job, name);
        const bool was_refused = end_round(), has_failed = was_refused && status == MDFA_ERROR_OUT_OF_MEMORY;
        if (refusal.live_blocks != 0 || !(has_failed || (status == expected && digest == expected_digest))) {
            printf("%s, round %ld: status %d, %ld blocks left\n", name, round, status, refusal.live_blocks);
            exit(1);
        }
        failures += has_failed;
        if (!was_refused) break;
    }
    if (failures == 0) exit(2);
    printf("%d ", expected);
}

int main(int argc, char **argv) {
    step = atol(argv[1]);
    refuse_each(every_route, "every route");
    refuse_each(formats_and_checks, "formats and checks");
    refuse_each(searches, "searches");
    refuse_each(filters, "automaton of pieces");
    refuse_each(filters, "table of words");
    refuse_each(products, "a_F TTGAC\na_R GGATCC\na_R_2 TGTAA\n");
    refuse_each(stored_searcher, "a stored searcher");
    refuse_each(statistics, "statistics");
    refusal.reuses_large_blocks = true;
    refuse_each(expressions, "regular expressions");
    for (int i = 2; i < argc; i++) {
        const char kind = strrchr(argv[i], '/')[1];
        refusal.reuses_large_blocks = kind == 'a';
        refuse_each(kind == 'm' ? motif_file : sequence_file, argv[i]);
    }
    return 0;
}
