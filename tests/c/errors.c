/* Each kind of failure, with its status and its place; and objects that outlive their sources. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <motifdfa.h>

static mdfa_error *error;

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            printf("line %d: %s: %s\n", __LINE__, #condition, mdfa_error_message(error));          \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

/* Whether the last error has this place and these words. Frees it. */
static bool was(int64_t motif, int64_t offset, int64_t line, const char *words) {
    const bool matches = mdfa_error_motif(error) == motif && mdfa_error_offset(error) == offset &&
                         mdfa_error_line(error) == line && strstr(mdfa_error_message(error), words);
    if (matches) {
        mdfa_error_free(error);
    }
    return matches;
}

static int32_t cancel_at_second_call(void *calls, uint64_t states, uint64_t bytes) {
    (void)states;
    CHECK(bytes <= 1 << 30);
    return ++*(int *)calls == 2;
}

static mdfa_builder *builder_of(const mdfa_alphabet *alphabet, const char *pattern) {
    mdfa_builder *builder;
    mdfa_motif *motif;
    CHECK(mdfa_builder_new(alphabet, &builder, &error) == MDFA_OK);
    CHECK(mdfa_motif_from_pattern(alphabet, pattern, strlen(pattern), &motif, &error) == MDFA_OK);
    CHECK(mdfa_builder_add(builder, motif, &error) == MDFA_OK);
    mdfa_motif_free(motif);
    return builder;
}

static void bad_input(const mdfa_alphabet *dna) {
    const char motifs[] = "a\tGATC\nb\tGAZC\nc\tGATC\n";
    const uint32_t table[] = {0, 0, 7, 0};
    mdfa_motif_file *file;
    mdfa_builder *empty;
    mdfa_dfa *dfa;
    mdfa_nfa *nfa;
    CHECK(mdfa_compile(MDFA_ALPHABET_DNA, "AC[GT", 0, &dfa, &error) == MDFA_ERROR_PATTERN && was(0, 2, -1, "not closed"));
    CHECK(mdfa_compile(MDFA_ALPHABET_DNA, "", 0, &dfa, &error) == MDFA_ERROR_PATTERN && was(0, 0, -1, "empty"));
    CHECK(mdfa_motif_file_read(dna, motifs, strlen(motifs), 0, NULL, NULL, &file, &error) == MDFA_ERROR_PATTERN && was(1, 2, 2, "'Z'"));
    CHECK(mdfa_motif_file_read(dna, NULL, 0, 0, NULL, NULL, &file, &error) == MDFA_ERROR_FORMAT && was(-1, -1, -1, "no pattern"));
    CHECK(mdfa_dfa_from_table(dna, table, 4, 0, NULL, 0, NULL, &dfa, &error) == MDFA_ERROR_FORMAT && was(-1, 2, -1, "column 2"));
    CHECK(mdfa_nfa_from_att(dna, "0 1 A\n1 2 ?", 11, NULL, &nfa, &error) == MDFA_ERROR_FORMAT && was(-1, -1, 2, "label"));
    CHECK(mdfa_dfa_from_json("{\n[", 3, NULL, &dfa, &error) == MDFA_ERROR_FORMAT && was(-1, -1, 2, "JSON"));
    CHECK(mdfa_builder_new(dna, &empty, &error) == MDFA_OK);
    CHECK(mdfa_builder_build(empty, NULL, &dfa, &error) == MDFA_ERROR_ARGUMENT && was(-1, -1, -1, "empty"));
    mdfa_builder_free(empty);
}

static void limits(const mdfa_alphabet *dna) {
    mdfa_builder *huge = builder_of(dna, "AN(60)");
    mdfa_budget *budget;
    mdfa_dfa *dfa;
    mdfa_buffer *text;
    int calls = 0;
    CHECK(mdfa_budget_new(&budget, &error) == MDFA_OK);
    CHECK(mdfa_budget_set_progress(budget, cancel_at_second_call, &calls, &error) == MDFA_OK);
    CHECK(mdfa_builder_build(huge, budget, &dfa, &error) == MDFA_ERROR_CANCELLED && was(0, -1, -1, "cancelled"));
    CHECK(mdfa_budget_set_progress(budget, NULL, NULL, &error) == MDFA_OK);
    CHECK(mdfa_budget_set_max_memory(budget, 50000, &error) == MDFA_OK);
    CHECK(mdfa_builder_build(huge, budget, &dfa, &error) == MDFA_ERROR_LIMIT && mdfa_error_is_over_budget(error) &&
          was(0, -1, -1, "raise the budget"));
    CHECK(calls == 2 && dfa == NULL);
    CHECK(mdfa_compile(MDFA_ALPHABET_DNA, "AN(11)", 0, &dfa, &error) == MDFA_OK);
    CHECK(mdfa_dfa_export(dfa, MDFA_FORMAT_DOT, budget, &text, &error) == MDFA_ERROR_LIMIT && was(-1, -1, -1, "writing"));
    CHECK(mdfa_dfa_export(dfa, MDFA_FORMAT_JSON, budget, &text, &error) == MDFA_ERROR_LIMIT && was(-1, -1, -1, "writing"));
    mdfa_dfa_free(dfa);
    mdfa_budget_free(budget);
    mdfa_builder_free(huge);
}

static void accuracy(const mdfa_alphabet *dna) {
    const uint64_t length = UINT64_C(1) << 50;
    mdfa_dfa *dfa;
    mdfa_model *model;
    mdfa_statistics *statistics;
    double at_least, at_most;
    CHECK(mdfa_compile(MDFA_ALPHABET_DNA, "A", 0, &dfa, &error) == MDFA_OK);
    CHECK(mdfa_model_uniform(dna, &model, &error) == MDFA_OK);
    CHECK(mdfa_statistics_new(dfa, model, &length, 1, NULL, &statistics, &error) == MDFA_OK);
    mdfa_dfa_free(dfa);
    mdfa_model_free(model);
    CHECK(mdfa_statistics_tails(statistics, 0, NULL, &at_least, &at_most, &error) == MDFA_ERROR_ACCURACY && was(-1, -1, -1, "1e-6"));
    mdfa_statistics_free(statistics);
}

static void a_scanner_outlives_all_else(mdfa_alphabet *dna) {
    mdfa_builder *builder = builder_of(dna, "GATC");
    mdfa_searcher *searcher;
    mdfa_scanner *scanner;
    uint64_t count = 0;
    mdfa_alphabet_free(dna);
    CHECK(mdfa_searcher_new(builder, NULL, &searcher, &error) == MDFA_OK);
    mdfa_builder_free(builder);
    CHECK(mdfa_scanner_new(searcher, &scanner, &error) == MDFA_OK);
    mdfa_searcher_free(searcher);
    CHECK(mdfa_scanner_count(scanner, "GATCGA", 6, &count, 1, &error) == MDFA_OK);
    CHECK(mdfa_scanner_count(scanner, NULL, 0, &count, 1, &error) == MDFA_OK);
    CHECK(mdfa_scanner_count(scanner, "TC", 2, &count, 1, &error) == MDFA_OK);
    CHECK(mdfa_scanner_finish_count(scanner, &count, 1, &error) == MDFA_OK && count == 2);
    mdfa_scanner_free(scanner);
}

int main(void) {
    mdfa_alphabet *dna;
    CHECK(mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &dna, &error) == MDFA_OK);
    bad_input(dna);
    limits(dna);
    accuracy(dna);
    a_scanner_outlives_all_else(dna);
    puts("done");
    return 0;
}
