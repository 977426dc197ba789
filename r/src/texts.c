/* Sequences: a character vector, or a list of their bytes in a row and their widths. */
#include "glue.h"

#include <string.h>

records as_records(SEXP texts) {
    const bool are_strings = Rf_isString(texts);
    const size_t count = XLENGTH(are_strings ? texts : VECTOR_ELT(texts, 1));
    const records all = {(const char **)R_alloc(count, sizeof(char *)), (size_t *)R_alloc(count, sizeof(size_t)), count};
    const char *next = are_strings ? NULL : (const char *)RAW(VECTOR_ELT(texts, 0));
    const int *widths = are_strings ? NULL : INTEGER(VECTOR_ELT(texts, 1));
    for (size_t i = 0; i < count; i++) {
        if (are_strings) {
            all.starts[i] = CHAR(STRING_ELT(texts, i));
            all.lengths[i] = LENGTH(STRING_ELT(texts, i));
        } else {
            all.starts[i] = next;
            all.lengths[i] = widths[i];
            next += widths[i];
        }
    }
    return all;
}

size_t run_length(records all, size_t first) {
    size_t end = first + 1, bytes = all.lengths[first];
    while (end < all.count && bytes + all.lengths[end] <= RUN_BYTES) bytes += all.lengths[end++];
    return end - first;
}

SEXP open_sequences(SEXP alphabet, SEXP path) {
    SEXP reader = PROTECT(new_sequence_reader());
    CALL(mdfa_sequence_reader_from_path, as_alphabet(alphabet), Rf_translateChar(STRING_ELT(path, 0)), NULL,
         sequence_reader_slot(reader));
    UNPROTECT(1);
    return reader;
}

/* The next records, with their names; none at the file's end. */
SEXP read_sequences(SEXP reader) {
    const char *fields[] = {"bytes", "widths", "names", ""};
    SEXP batch = PROTECT(new_record_batch()), result = PROTECT(named_list(fields));
    CALL(mdfa_record_batch_read, as_sequence_reader(reader), NULL, RUN_BYTES, record_batch_slot(batch));
    const char *letters, *name;
    const size_t *lengths, *name_lengths, count = mdfa_record_batch_record_count(as_record_batch(batch));
    CALL(mdfa_record_batch_field, as_record_batch(batch), MDFA_FIELD_LETTERS, &letters, &lengths);
    CALL(mdfa_record_batch_field, as_record_batch(batch), MDFA_FIELD_NAME, &name, &name_lengths);

    int *widths = INTEGER(SET_VECTOR_ELT(result, 1, Rf_allocVector(INTSXP, count)));
    SEXP names = SET_VECTOR_ELT(result, 2, Rf_allocVector(STRSXP, count));
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        if (lengths[i] > INT_MAX) Rf_error("a record has more letters than R's integers count");
        widths[i] = (int)lengths[i];
        total += lengths[i];
        SET_STRING_ELT(names, i, Rf_mkCharLenCE(name, (int)name_lengths[i], CE_UTF8));
        name += name_lengths[i];
    }
    SEXP bytes = SET_VECTOR_ELT(result, 0, Rf_allocVector(RAWSXP, total));
    if (total > 0) memcpy(RAW(bytes), letters, total);
    /* The collector does not know how large it is, and could leave a whole genome of them. */
    mdfa_record_batch_free(as_record_batch(batch));
    *record_batch_slot(batch) = NULL;
    UNPROTECT(2);
    return result;
}

SEXP sequences_note(SEXP reader) {
    const char *note = mdfa_sequence_reader_note(as_sequence_reader(reader));
    return utf8_string(note ? note : "");
}
