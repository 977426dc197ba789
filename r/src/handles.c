/* Handles, errors and interrupts. */
#include "glue.h"

#include <R_ext/Rdynload.h>

/* An external pointer's address is that of a slot for the handle, in a raw vector that it keeps alive.
 * R does not save the address, so one that is loaded again is NULL. */
static SEXP new_pointer(const char *kind, R_CFinalizer_t finalize) {
    SEXP slot = PROTECT(Rf_allocVector(RAWSXP, sizeof(void *)));
    *(void **)RAW(slot) = NULL;
    SEXP pointer = PROTECT(R_MakeExternalPtr(RAW(slot), Rf_install(kind), slot));
    R_RegisterCFinalizerEx(pointer, finalize, TRUE);
    UNPROTECT(2);
    return pointer;
}

static void *slot_of(SEXP pointer, const char *kind) {
    if (TYPEOF(pointer) != EXTPTRSXP || R_ExternalPtrTag(pointer) != Rf_install(kind)) {
        Rf_errorcall(R_NilValue, "this is not a %s of motifdfa", kind);
    } else if (R_ExternalPtrAddr(pointer) == NULL) {
        Rf_errorcall(R_NilValue, "a %s cannot be saved or sent to another process; make it again", kind);
    }
    return R_ExternalPtrAddr(pointer);
}

#define DEFINE(kind)                                                                               \
    static void finalize_##kind(SEXP pointer) {                                                    \
        mdfa_##kind##_free(as_##kind(pointer));                                                    \
        *kind##_slot(pointer) = NULL;                                                              \
    }                                                                                              \
    SEXP new_##kind(void) { return new_pointer(#kind, finalize_##kind); }                          \
    mdfa_##kind **kind##_slot(SEXP pointer) { return slot_of(pointer, #kind); }                    \
    mdfa_##kind *as_##kind(SEXP pointer) { return *kind##_slot(pointer); }
EACH_KIND(DEFINE)

SEXP utf8_string(const char *text) { return Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8)); }

SEXP named_list(const char **names) { return Rf_mkNamed(VECSXP, names); }

void raise_failure(mdfa_status status, mdfa_error *failure) {
    SEXP owner = PROTECT(new_error());
    *error_slot(owner) = failure;
    SEXP places = PROTECT(Rf_allocVector(REALSXP, 3));
    REAL(places)[0] = (double)mdfa_error_motif(failure);
    REAL(places)[1] = (double)mdfa_error_offset(failure);
    REAL(places)[2] = (double)mdfa_error_line(failure);
    SEXP message = PROTECT(utf8_string(mdfa_error_message(failure)));
    SEXP code = PROTECT(Rf_ScalarInteger(status));
    SEXP is_over_budget = PROTECT(Rf_ScalarLogical(mdfa_error_is_over_budget(failure)));
    SEXP package = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("motifdfa"))));
    Rf_eval(PROTECT(Rf_lang5(Rf_install("raise_failure"), code, message, places, is_over_budget)), package);
    UNPROTECT(8);
}

static void check_interrupt(void *unused) {
    (void)unused;
    R_CheckUserInterrupt();
}

/* An interrupt must not jump through the library, so it is caught here, and raised again in R. */
static int32_t is_interrupted(void *unused, uint64_t states, uint64_t bytes) {
    (void)states, (void)bytes;
    return !R_ToplevelExec(check_interrupt, unused);
}

SEXP interruptible_budget(SEXP max_memory) {
    SEXP budget = PROTECT(new_budget());
    CALL(mdfa_budget_new, budget_slot(budget));
    CALL(mdfa_budget_set_max_memory, as_budget(budget), (size_t)Rf_asReal(max_memory));
    CALL(mdfa_budget_set_progress, as_budget(budget), is_interrupted, NULL);
    UNPROTECT(1);
    return budget;
}

void R_init_motifdfa(DllInfo *library) {
#define ENTRY(name, arguments) {#name, (DL_FUNC)&name, arguments},
    static const R_CallMethodDef entries[] = {EACH_ENTRY(ENTRY){NULL, NULL, 0}};
    R_registerRoutines(library, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
