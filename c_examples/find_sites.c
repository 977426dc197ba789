/* Builds the minimal DFA of a pattern and runs it over a sequence, a table look-up per letter.
 *
 * Usage: find_sites PATTERN MISMATCHES SEQUENCE */
#include <stdio.h>
#include <stdlib.h>

#include <motifdfa.h>

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "usage: %s PATTERN MISMATCHES SEQUENCE\n", argv[0]);
        return 2;
    }
    mdfa_dfa *dfa;
    mdfa_error *error;
    if (mdfa_compile(MDFA_ALPHABET_DNA, argv[1], (uint32_t)atoi(argv[2]), &dfa, &error) != MDFA_OK) {
        fprintf(stderr, "%s\n", mdfa_error_message(error));
        mdfa_error_free(error);
        return 2;
    }
    printf("%u states\n", (unsigned)mdfa_dfa_state_count(dfa));

    const uint32_t *table = mdfa_dfa_transitions(dfa);
    const uint8_t *letter_of = mdfa_dfa_byte_map(dfa);
    const size_t letters = mdfa_dfa_letter_count(dfa);
    uint32_t state = 0;
    for (size_t at = 0; argv[3][at] != '\0'; at++) {
        const size_t letter = letter_of[(unsigned char)argv[3][at]];
        /* No occurrence covers an unknown byte, such as N, so the search starts afresh. */
        state = letter < letters ? table[state * letters + letter] : 0;
        if (mdfa_dfa_is_accepting(dfa, state)) {
            printf("an occurrence ends at %zu\n", at + 1);
        }
    }
    mdfa_dfa_free(dfa);
    return 0;
}
