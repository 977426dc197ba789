/* Alphabets, motifs and automata. The R functions have checked the types of all arguments. */
#include "glue.h"

#include <string.h>

static const char *text_of(SEXP string) { return Rf_translateCharUTF8(STRING_ELT(string, 0)); }

static SEXP string_of_buffer(SEXP buffer) {
    if (mdfa_buffer_length(as_buffer(buffer)) > INT_MAX) Rf_error("the text is too long for a string");
    return utf8_string(mdfa_buffer_data(as_buffer(buffer)));
}

SEXP make_alphabet(SEXP kind, SEXP letters, SEXP unknown) {
    SEXP alphabet = PROTECT(new_alphabet());
    if (Rf_isNull(letters)) {
        CALL(mdfa_alphabet_new, Rf_asInteger(kind), Rf_asInteger(unknown), alphabet_slot(alphabet));
    } else {
        const char *own = text_of(letters);
        CALL(mdfa_alphabet_from_letters, own, strlen(own), Rf_asInteger(unknown), alphabet_slot(alphabet));
    }
    size_t count;
    const char *all = mdfa_alphabet_letters(as_alphabet(alphabet), &count);
    SEXP spelled = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t i = 0; i < count; i++) SET_STRING_ELT(spelled, i, Rf_mkCharLen(all + i, 1));
    Rf_setAttrib(alphabet, Rf_install("letters"), spelled);
    UNPROTECT(2);
    return alphabet;
}

SEXP make_scoring(SEXP pvalue, SEXP threshold, SEXP share, SEXP pseudocount, SEXP background) {
    SEXP pointer = PROTECT(new_scoring());
    CALL(mdfa_scoring_new, scoring_slot(pointer));
    mdfa_scoring *scoring = as_scoring(pointer);
    CALL(mdfa_scoring_set_pseudocount, scoring, Rf_asReal(pseudocount));
    if (Rf_length(pvalue)) CALL(mdfa_scoring_set_pvalue, scoring, Rf_asReal(pvalue));
    if (Rf_length(threshold)) CALL(mdfa_scoring_set_threshold, scoring, Rf_asInteger(threshold));
    if (Rf_length(share)) CALL(mdfa_scoring_set_relative_threshold, scoring, Rf_asReal(share));
    if (Rf_length(background)) CALL(mdfa_scoring_set_background, scoring, REAL(background), XLENGTH(background));
    UNPROTECT(1);
    return pointer;
}

SEXP make_pattern(SEXP alphabet, SEXP text, SEXP is_regex, SEXP max_repeat) {
    SEXP motif = PROTECT(new_motif());
    const char *own = text_of(text);
    if (Rf_asLogical(is_regex)) {
        CALL(mdfa_motif_from_regex, as_alphabet(alphabet), own, strlen(own), Rf_asInteger(max_repeat),
             motif_slot(motif));
    } else {
        CALL(mdfa_motif_from_pattern, as_alphabet(alphabet), own, strlen(own), motif_slot(motif));
    }
    UNPROTECT(1);
    return motif;
}

/* R keeps a matrix column by column, so one with a row for each letter is in the library's order. */
SEXP make_matrix(SEXP alphabet, SEXP entries, SEXP are_scores, SEXP scoring, SEXP max_memory) {
    SEXP motif = PROTECT(new_motif()), budget = PROTECT(interruptible_budget(max_memory));
    CALL((Rf_asLogical(are_scores) ? mdfa_motif_from_real_scores : mdfa_motif_from_counts), as_alphabet(alphabet),
         REAL(entries), XLENGTH(entries), as_scoring(scoring), as_budget(budget), motif_slot(motif));
    UNPROTECT(2);
    return motif;
}

static SEXP copy_of(const mdfa_motif *motif) {
    SEXP copy = PROTECT(new_motif());
    CALL(mdfa_motif_copy, motif, motif_slot(copy));
    UNPROTECT(1);
    return copy;
}

/* A copy. A matrix takes only the name. */
SEXP change_motif(SEXP motif, SEXP name, SEXP protect, SEXP mismatches, SEXP edits) {
    SEXP pointer = PROTECT(copy_of(as_motif(motif)));
    mdfa_motif *copy = as_motif(pointer);
    if (!Rf_isNull(name)) CALL(mdfa_motif_set_name, copy, text_of(name));
    if (!mdfa_motif_is_matrix(copy)) {
        for (int i = 0; i < Rf_length(protect); i++) {
            CALL(mdfa_motif_protect, copy, INTEGER(protect)[i], INTEGER(protect)[i]);
        }
        if (Rf_asInteger(mismatches) > 0) CALL(mdfa_motif_set_mismatches, copy, Rf_asInteger(mismatches));
        if (Rf_asInteger(edits) > 0) CALL(mdfa_motif_set_edits, copy, Rf_asInteger(edits));
    }
    UNPROTECT(1);
    return pointer;
}

SEXP describe_motif(SEXP pointer) {
    const char *names[] = {"name", "text", "is_matrix", "threshold_bits", "pvalue", ""};
    const mdfa_motif *motif = as_motif(pointer);
    SEXP facts = PROTECT(named_list(names)), text = PROTECT(new_buffer());
    CALL(mdfa_motif_text, motif, buffer_slot(text));
    const int32_t threshold = mdfa_motif_threshold(motif);
    SET_VECTOR_ELT(facts, 0, utf8_string(mdfa_motif_name(motif)));
    SET_VECTOR_ELT(facts, 1, string_of_buffer(text));
    SET_VECTOR_ELT(facts, 2, Rf_ScalarLogical(mdfa_motif_is_matrix(motif)));
    SET_VECTOR_ELT(facts, 3, Rf_ScalarReal(threshold == INT32_MAX ? NA_REAL : threshold / 1000.0));
    SET_VECTOR_ELT(facts, 4, Rf_ScalarReal(mdfa_motif_is_matrix(motif) ? mdfa_motif_pvalue(motif) : NA_REAL));
    UNPROTECT(2);
    return facts;
}

SEXP read_motif_file(SEXP alphabet, SEXP data, SEXP flags, SEXP format, SEXP max_repeat, SEXP scoring,
                     SEXP max_memory) {
    SEXP reader = PROTECT(new_motif_reader()), file = PROTECT(new_motif_file());
    SEXP budget = PROTECT(interruptible_budget(max_memory));
    CALL(mdfa_motif_reader_new, as_alphabet(alphabet), as_scoring(scoring), motif_reader_slot(reader));
    CALL(mdfa_motif_reader_set_flags, as_motif_reader(reader), Rf_asInteger(flags));
    CALL(mdfa_motif_reader_set_format, as_motif_reader(reader), text_of(format));
    CALL(mdfa_motif_reader_set_max_repeat, as_motif_reader(reader), Rf_asInteger(max_repeat));
    CALL(mdfa_motif_reader_read, as_motif_reader(reader), (const char *)RAW(data), XLENGTH(data),
         as_budget(budget), motif_file_slot(file));

    const char *names[] = {"motifs", "notes", ""};
    const uint32_t count = mdfa_motif_file_motif_count(as_motif_file(file));
    SEXP result = PROTECT(named_list(names));
    SEXP motifs = SET_VECTOR_ELT(result, 0, Rf_allocVector(VECSXP, count));
    for (uint32_t i = 0; i < count; i++) {
        SET_VECTOR_ELT(motifs, i, copy_of(mdfa_motif_file_motif(as_motif_file(file), i)));
    }
    SET_VECTOR_ELT(result, 1, utf8_string(mdfa_motif_file_notes(as_motif_file(file))));
    UNPROTECT(4);
    return result;
}

SEXP make_builder(SEXP alphabet, SEXP motifs, SEXP flags) {
    SEXP builder = PROTECT(new_builder());
    CALL(mdfa_builder_new, as_alphabet(alphabet), builder_slot(builder));
    for (R_xlen_t i = 0; i < XLENGTH(motifs); i++) {
        CALL(mdfa_builder_add, as_builder(builder), as_motif(VECTOR_ELT(motifs, i)));
    }
    CALL(mdfa_builder_set_flags, as_builder(builder), Rf_asInteger(flags));
    UNPROTECT(1);
    return builder;
}

SEXP builder_remarks(SEXP builder) {
    SEXP remarks = PROTECT(new_buffer());
    CALL(mdfa_builder_remarks, as_builder(builder), NULL, buffer_slot(remarks));
    SEXP text = string_of_buffer(remarks);
    UNPROTECT(1);
    return text;
}

SEXP make_dfa(SEXP builder, SEXP max_memory) {
    SEXP dfa = PROTECT(new_dfa()), budget = PROTECT(interruptible_budget(max_memory));
    CALL(mdfa_builder_build, as_builder(builder), as_budget(budget), dfa_slot(dfa));
    UNPROTECT(2);
    return dfa;
}

/* States count from 1, as rows do. */
SEXP describe_dfa(SEXP pointer) {
    const char *names[] = {"transitions", "accepting", "accepting_at_end", ""};
    const mdfa_dfa *dfa = as_dfa(pointer);
    if (mdfa_dfa_state_count(dfa) >= INT_MAX) Rf_error("the automaton has too many states for a matrix");
    const int states = (int)mdfa_dfa_state_count(dfa), letters = (int)mdfa_dfa_letter_count(dfa);
    const uint32_t *rows = mdfa_dfa_transitions(dfa);
    SEXP facts = PROTECT(named_list(names));
    int *table = INTEGER(SET_VECTOR_ELT(facts, 0, Rf_allocMatrix(INTSXP, states, letters)));
    int *accepting = LOGICAL(SET_VECTOR_ELT(facts, 1, Rf_allocVector(LGLSXP, states)));
    int *at_end = LOGICAL(SET_VECTOR_ELT(facts, 2, Rf_allocVector(LGLSXP, states)));
    for (int state = 0; state < states; state++) {
        for (int letter = 0; letter < letters; letter++) {
            table[(size_t)letter * states + state] = (int)rows[(size_t)state * letters + letter] + 1;
        }
        accepting[state] = mdfa_dfa_is_accepting(dfa, state);
        at_end[state] = mdfa_dfa_is_accepting_at_end(dfa, state);
    }
    UNPROTECT(1);
    return facts;
}

/* With a prefix, it is a C header. */
SEXP dfa_text(SEXP dfa, SEXP format, SEXP prefix, SEXP max_memory) {
    SEXP buffer = PROTECT(new_buffer()), budget = PROTECT(interruptible_budget(max_memory));
    if (Rf_isNull(prefix)) {
        CALL(mdfa_dfa_export, as_dfa(dfa), Rf_asInteger(format), as_budget(budget), buffer_slot(buffer));
    } else {
        CALL(mdfa_dfa_export_c, as_dfa(dfa), text_of(prefix), as_budget(budget), buffer_slot(buffer));
    }
    SEXP text = string_of_buffer(buffer);
    UNPROTECT(2);
    return text;
}
