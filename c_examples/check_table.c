/* Checks a hand-made search automaton for TATA, and prints the counterexample. */
#include <stdio.h>

#include <motifdfa.h>

/* State i has read i letters of TATA. The last row forgets that occurrences can overlap. */
static const uint32_t table[] = {
    /* A  C  G  T */
    0, 0, 0, 1,
    2, 0, 0, 1,
    0, 0, 0, 3,
    4, 0, 0, 1,
    0, 0, 0, 1,
};
static const uint32_t accepting[] = {4};

int main(void) {
    mdfa_error *error = NULL;
    mdfa_alphabet *dna = NULL;
    mdfa_dfa *mine = NULL, *reference = NULL;
    mdfa_verdict *language = NULL, *size = NULL;
    const size_t entries = sizeof table / sizeof table[0];

    /* MDFA_OK is 0, so the first failure ends the chain. */
    const bool failed = mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &dna, &error) ||
                        mdfa_dfa_from_table(dna, table, entries, 0, accepting, 1, NULL, &mine, &error) ||
                        mdfa_compile(MDFA_ALPHABET_DNA, "TATA", 0, &reference, &error) ||
                        mdfa_dfa_check_equivalent(mine, reference, NULL, &language, &error) ||
                        mdfa_dfa_check_minimal(mine, NULL, &size, &error);
    if (failed) {
        fprintf(stderr, "%s\n", mdfa_error_message(error));
    } else {
        if (mdfa_verdict_kind(language) == MDFA_VERDICT_DIFFERENT) {
            printf("wrong on %s\n", mdfa_verdict_word(language));
        }
        printf("%u states, and its own language needs %u\n", (unsigned)mdfa_dfa_state_count(mine),
               (unsigned)mdfa_verdict_minimal_states(size));
    }
    mdfa_verdict_free(size);
    mdfa_verdict_free(language);
    mdfa_dfa_free(reference);
    mdfa_dfa_free(mine);
    mdfa_alphabet_free(dna);
    mdfa_error_free(error);
    return failed ? 2 : 0;
}
