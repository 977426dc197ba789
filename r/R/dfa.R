build_dfa <- function(motifs, mismatches = 0, edits = 0, strand = "forward", anchored = FALSE,
                      labelled = FALSE, max_memory = 2^30) {
  # MDFA_BUILD_ANCHORED and MDFA_BUILD_LABELLED.
  given <- gather(motifs, mismatches, edits, strand, flag(anchored) + 2L * flag(labelled))
  handle <- .Call(C_make_dfa, given$builder, bytes(max_memory))
  dfa <- c(.Call(C_describe_dfa, handle), list(motifs = given$names, handle = handle))
  colnames(dfa$transitions) <- c(given$alphabet$letters, "unknown")[seq_len(ncol(dfa$transitions))]
  structure(dfa, class = "motifdfa_dfa")
}

export_dfa <- function(dfa, format = "json", prefix = "motif", max_memory = 2^30) {
  insist(inherits(dfa, "motifdfa_dfa"), quote(dfa), "from build_dfa")
  constant <- choice(format, c("json", "att", "dot", "c"))
  .Call(C_dfa_text, dfa$handle, constant, if (format == "c") string(prefix), bytes(max_memory))
}

print.motifdfa_dfa <- function(x, ...) {
  cat("<DFA of", nrow(x$transitions), "states,", sum(x$accepting_at_end), "of them accepting>\n")
  invisible(x)
}
