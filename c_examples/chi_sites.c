/* How surprising are the 499 Chi sites on one strand of E. coli, if all letters are equally likely? */
#include <stdio.h>

#include <motifdfa.h>

int main(void) {
    const uint64_t length = 4639675, observed = 499;
    const double ln_10 = 2.302585092994046;
    mdfa_error *error = NULL;
    mdfa_dfa *chi = NULL;
    mdfa_model *model = NULL;
    mdfa_statistics *statistics = NULL;
    double ln_at_least = 0, ln_at_most = 0;

    const bool failed = mdfa_compile(MDFA_ALPHABET_DNA, "GCTGGTGG", 0, &chi, &error) ||
                        mdfa_model_uniform(mdfa_dfa_alphabet(chi), &model, &error) ||
                        mdfa_statistics_new(chi, model, &length, 1, NULL, &statistics, &error) ||
                        mdfa_statistics_tails(statistics, observed, NULL, &ln_at_least, &ln_at_most, &error);
    if (failed) {
        fprintf(stderr, "%s\n", mdfa_error_message(error));
    } else {
        printf("expected %.1f, log10 P(N >= 499) = %.7f\n", mdfa_statistics_mean(statistics), ln_at_least / ln_10);
    }
    mdfa_statistics_free(statistics);
    mdfa_model_free(model);
    mdfa_dfa_free(chi);
    mdfa_error_free(error);
    return failed ? 2 : 0;
}
