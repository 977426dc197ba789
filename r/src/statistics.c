/* Statistics. */
#include "glue.h"

#include <string.h>

SEXP make_sample(SEXP alphabet, SEXP order, SEXP max_memory) {
    SEXP sample = PROTECT(new_sample()), budget = PROTECT(interruptible_budget(max_memory));
    CALL(mdfa_sample_new, as_alphabet(alphabet), Rf_asInteger(order), as_budget(budget), sample_slot(sample));
    UNPROTECT(2);
    return sample;
}

/* Each motif's count in the texts, which are also added to the sample. */
SEXP count_and_sample(SEXP scanner, SEXP sample, SEXP texts, SEXP motif_count) {
    const records given = as_records(texts);
    const size_t motifs = Rf_asInteger(motif_count);
    uint64_t *counts = memset(R_alloc(motifs, sizeof *counts), 0, motifs * sizeof *counts);
    for (size_t first = 0, run; first < given.count; first += run) {
        R_CheckUserInterrupt();
        run = run_length(given, first);
        CALL(mdfa_scanner_batch_count_ends, as_scanner(scanner), given.starts + first, given.lengths + first, run, counts, motifs);
        for (size_t i = first; i < first + run; i++) CALL(mdfa_sample_add, as_sample(sample), given.starts[i], given.lengths[i]);
    }
    SEXP result = Rf_allocVector(REALSXP, motifs);
    for (size_t i = 0; i < motifs; i++) REAL(result)[i] = (double)counts[i];
    return result;
}

/* From the frequencies if there are any, else from the sample if there is one, and else uniform. */
SEXP make_model(SEXP alphabet, SEXP sample, SEXP order, SEXP frequencies, SEXP max_memory) {
    SEXP model = PROTECT(new_model()), budget = PROTECT(interruptible_budget(max_memory));
    if (Rf_length(frequencies)) {
        CALL(mdfa_model_markov, as_alphabet(alphabet), Rf_asInteger(order), NULL, 0, REAL(frequencies),
             XLENGTH(frequencies), as_budget(budget), model_slot(model));
    } else if (!Rf_isNull(sample)) {
        CALL(mdfa_sample_estimate, as_sample(sample), as_budget(budget), model_slot(model));
    } else {
        CALL(mdfa_model_uniform, as_alphabet(alphabet), model_slot(model));
    }
    UNPROTECT(2);
    return model;
}

/* The mean, the standard deviation, the logarithms of both tails, and whether they are approximate.
 * `texts` is a sample, or lengths. */
SEXP motif_tails(SEXP motif, SEXP model, SEXP texts, SEXP count, SEXP flags, SEXP max_memory) {
    SEXP pointer = PROTECT(new_statistics()), budget = PROTECT(interruptible_budget(max_memory));
    if (Rf_isReal(texts)) {
        uint64_t *lengths = (uint64_t *)R_alloc(XLENGTH(texts), sizeof *lengths);
        for (R_xlen_t i = 0; i < XLENGTH(texts); i++) lengths[i] = (uint64_t)REAL(texts)[i];
        CALL(mdfa_statistics_for_motif, as_motif(motif), as_model(model), lengths, XLENGTH(texts), Rf_asInteger(flags),
             as_budget(budget), statistics_slot(pointer));
    } else {
        CALL(mdfa_statistics_for_motif_in_sample, as_motif(motif), as_model(model), as_sample(texts),
             Rf_asInteger(flags), as_budget(budget), statistics_slot(pointer));
    }
    SEXP result = PROTECT(Rf_allocVector(REALSXP, 5));
    double *numbers = REAL(result);
    numbers[0] = mdfa_statistics_mean(as_statistics(pointer));
    numbers[1] = mdfa_statistics_standard_deviation(as_statistics(pointer));
    numbers[2] = numbers[3] = NA_REAL;
    numbers[4] = mdfa_statistics_is_approximate(as_statistics(pointer));
    if (!ISNAN(Rf_asReal(count))) {
        CALL(mdfa_statistics_tails, as_statistics(pointer), (uint64_t)Rf_asReal(count), as_budget(budget), &numbers[2],
             &numbers[3]);
    }
    /* The collector does not know how large it is. */
    mdfa_statistics_free(as_statistics(pointer));
    *statistics_slot(pointer) = NULL;
    UNPROTECT(3);
    return result;
}

SEXP adjust_logs(SEXP logs) {
    SEXP adjusted = PROTECT(Rf_duplicate(logs));
    CALL(mdfa_statistics_adjust, REAL(adjusted), XLENGTH(adjusted));
    UNPROTECT(1);
    return adjusted;
}
