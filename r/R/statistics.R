# The MDFA_STATS_ flags.
stats_flags <- c(both_strands = 1L, if_large = 2L, always = 4L)

# A motif's numbers, or the error of a limit, which costs only its own row.
numbers_of <- function(compute, approximate) {
  attempt <- function(flag) {
    tryCatch(compute(flag), motifdfa_limit_error = identity, motifdfa_accuracy_error = identity)
  }
  found <- attempt(if (approximate) stats_flags[["if_large"]] else 0L)
  if (is.numeric(found) || !approximate) return(found)
  # The exact method may refuse a tail only once it has tried.
  tryCatch(compute(stats_flags[["always"]]), motifdfa_error = function(error) found)
}

motif_statistics <- function(motifs, x = NULL, file = NULL, lengths = NULL, count = NULL,
                             mismatches = 0, edits = 0, strand = NULL, order = 0,
                             background = NULL, approximate = FALSE, max_memory = 2^30) {
  given <- gather(motifs, mismatches, edits, strand)
  alphabet <- given$alphabet
  motif_count <- length(given$names)
  sample <- NULL
  if (is.null(lengths)) {
    insist(is.null(count), quote(count), "NULL, since the motifs are counted in the sequences")
    source <- as_source(x, file, alphabet)
    texts <- sample <- .Call(C_make_sample, alphabet$handle, whole(order), bytes(max_memory))
    searcher <- .Call(C_make_searcher, given$builder, source$letters, bytes(max_memory))
    scanner <- .Call(C_make_scanner, searcher, 0L)
    in_batch <- function(batch, ...) .Call(C_count_and_sample, scanner, sample, batch, motif_count)
    observed <- Reduce(`+`, source$each(in_batch), numeric(motif_count))
  } else {
    insist(is.null(x) && is.null(file), quote(lengths), "NULL if there are sequences")
    insist(whole(order) == 0 || !is.null(background), quote(order), "0 without a `background`")
    insist(length(count) %in% c(0, 1, motif_count), quote(count), "one number, or one for each motif")
    texts <- whole(lengths, NA, highest = largest_count)
    # Without a `count` this is empty, and setting its length then fills it with NA.
    observed <- rep_len(whole(count, NA, highest = largest_count), motif_count * !is.null(count))
    length(observed) <- motif_count
  }
  # A matrix has a row for each context, and the library takes it row by row.
  frequencies <- in_order(if (is.matrix(background)) c(t(background)) else background, alphabet)
  model <- .Call(C_make_model, alphabet$handle, sample, whole(order), frequencies, bytes(max_memory))

  strands <- stats_flags[["both_strands"]] * given$both_strands
  numbers <- vapply(seq_len(motif_count), function(index) {
    found <- numbers_of(function(method) {
      motif <- given$handles[[index]]
      .Call(C_motif_tails, motif, model, texts, observed[index], strands + method, bytes(max_memory))
    }, flag(approximate))
    if (is.numeric(found)) return(found)
    way_out <- if (!approximate) "; approximate = TRUE serves most large motifs"
    warn_lines(paste0("motif '", given$names[index], "': ", conditionMessage(found), way_out))
    rep(NA_real_, 5)
  }, c(mean = 0, sd = 0, at_least = 0, at_most = 0, is_approximate = 0))
  numbers_in <- function(row) unname(numbers[row, ])

  at_least <- numbers_in("at_least")
  at_most <- numbers_in("at_most")
  # A motif without a p-value counts as one with 1.
  adjusted <- .Call(C_adjust_logs, replace(at_least, is.na(at_least), 0))
  data.frame(
    motif = given$names, observed = observed, mean = numbers_in("mean"), sd = numbers_in("sd"),
    p_at_least = exp(at_least), p_at_most = exp(at_most),
    q_at_least = replace(exp(adjusted), is.na(at_least), NA),
    ln_at_least = at_least, ln_at_most = at_most,
    method = c("exact", "approximate")[numbers_in("is_approximate") + 1]
  )
}
