make_alphabet <- function(alphabet, unknown) {
  policy <- choice(unknown, c("break", "mismatch", "prosite"))
  handle <- if (is.character(alphabet) && length(alphabet) > 1) {
    insist(all(nchar(alphabet, "bytes") == 1), quote(alphabet), "a name, or single letters")
    .Call(C_make_alphabet, 0L, paste(alphabet, collapse = ""), policy)
  } else {
    .Call(C_make_alphabet, choice(alphabet, c("dna", "protein")), NULL, policy)
  }
  list(handle = handle, letters = attr(handle, "letters"), is_dna = identical(alphabet, "dna"))
}

# Frequencies in the alphabet's order, which their names may give.
in_order <- function(background, alphabet) {
  if (is.null(names(background))) return(as.double(background))
  insist(setequal(names(background), alphabet$letters), quote(background), "named by the letters")
  as.double(background[alphabet$letters])
}

make_scoring <- function(alphabet, pvalue, score, pseudocount, background) {
  insist(is.null(pvalue) || is.null(score), quote(score), "NULL if there is a `pvalue`")
  share <- threshold <- NULL
  if (is.character(score)) {
    insist(grepl("^[0-9.]+%$", score), quote(score), "a number, or a share such as \"80%\"")
    share <- as.double(sub("%", "", score, fixed = TRUE)) / 100
  } else if (!is.null(score)) {
    insist(is.numeric(score) && abs(score) <= 1e6, quote(score), "a number within a million")
    # At least this many bits, without a step up for the product's rounding error.
    threshold <- as.integer(ceiling(score * 1000 - 1e-6))
  }
  .Call(
    C_make_scoring, as.double(pvalue), threshold, share, as.double(pseudocount),
    in_order(background, alphabet)
  )
}

as_motif <- function(handle, alphabet) {
  facts <- c(.Call(C_describe_motif, handle), list(alphabet = alphabet, handle = handle))
  structure(facts, class = "motifdfa_motif")
}

# A changed copy of a motif's handle.
changed <- function(handle, name = NULL, protect = NULL, mismatches = 0, edits = 0) {
  insist(whole(mismatches) == 0 || whole(edits) == 0, quote(edits), "0 if there are `mismatches`")
  .Call(
    C_change_motif, handle, if (!is.null(name)) string(name), whole(protect, NA, 1),
    whole(mismatches), whole(edits)
  )
}

pattern_motif <- function(pattern, mismatches = 0, edits = 0, protect = NULL, name = NULL,
                          regex = FALSE, max_repeat = 0, alphabet = "dna", unknown = "break") {
  alphabet <- make_alphabet(alphabet, unknown)
  if (inherits(pattern, "XString")) pattern <- as.character(pattern)
  handle <- .Call(C_make_pattern, alphabet$handle, string(pattern), flag(regex), whole(max_repeat))
  as_motif(changed(handle, name, protect, mismatches, edits), alphabet)
}

matrix_motif <- function(x, name = NULL, scores = FALSE, pvalue = NULL, score = NULL,
                         pseudocount = 0.1, background = NULL, alphabet = "dna",
                         unknown = "break", max_memory = 2^30) {
  alphabet <- make_alphabet(alphabet, unknown)
  rows <- if (is.null(rownames(x))) alphabet$letters else rownames(x)
  if (alphabet$is_dna) rows[rows == "U"] <- "T"
  fits <- is.matrix(x) && is.numeric(x) && nrow(x) == length(alphabet$letters)
  insist(fits && setequal(rows, alphabet$letters), quote(x), "a matrix with a row for each letter")
  entries <- as.double(x[match(alphabet$letters, rows), ])
  scoring <- make_scoring(alphabet, pvalue, score, pseudocount, background)
  handle <- .Call(C_make_matrix, alphabet$handle, entries, flag(scores), scoring, bytes(max_memory))
  as_motif(changed(handle, name), alphabet)
}

existing <- function(file) {
  path <- path.expand(string(file))
  if (!file.exists(path) || dir.exists(path)) raise("io", paste("there is no file", file))
  path
}

read_motifs <- function(file, scores = FALSE, pvalue = NULL, score = NULL, pseudocount = 0.1,
                        background = NULL, regex = FALSE, max_repeat = 0, format = NULL,
                        header = NULL, alphabet = "dna", unknown = "break", max_memory = 2^30) {
  alphabet <- make_alphabet(alphabet, unknown)
  data <- readBin(existing(file), "raw", file.size(file))
  # The MDFA_READ_ flags.
  format <- if (is.null(format)) "" else string(format)
  bits <- c(real_scores = 2L, regex = 4L, header = 8L, no_header = 16L)
  flags <- sum(bits[c(flag(scores), flag(regex), isTRUE(header), isFALSE(header))])
  scoring <- make_scoring(alphabet, pvalue, score, pseudocount, background)
  read <- .Call(
    C_read_motif_file, alphabet$handle, data, flags, format, whole(max_repeat), scoring,
    bytes(max_memory)
  )
  warn_lines(read$notes)
  motifs <- lapply(read$motifs, as_motif, alphabet)
  names(motifs) <- vapply(motifs, `[[`, "", "name")
  motifs
}

print.motifdfa_motif <- function(x, ...) {
  cat("<", if (x$is_matrix) "matrix" else "pattern", " ", x$name, ": ", x$text, ">\n", sep = "")
  invisible(x)
}

# What a function gets as `motifs`, as handles with their names, their alphabet and their builder.
gather <- function(motifs, mismatches, edits, strand, flags = 0L) {
  if (inherits(motifs, "XStringSet")) motifs <- as.character(motifs)
  is_one <- inherits(motifs, c("motifdfa_motif", "XString")) || is.matrix(motifs)
  motifs <- if (is_one) list(motifs) else as.list(motifs)
  insist(length(motifs) > 0, quote(motifs), "at least one motif")
  first <- Find(function(own) inherits(own, "motifdfa_motif"), motifs)
  alphabet <- if (is.null(first)) make_alphabet("dna", "break") else first$alphabet
  handle_of <- function(own, name) {
    handle <- if (inherits(own, "motifdfa_motif")) {
      own$handle
    } else if (is.matrix(own)) {
      matrix_motif(own)$handle
    } else {
      pattern <- if (inherits(own, "XString")) as.character(own) else own
      .Call(C_make_pattern, alphabet$handle, string(pattern), FALSE, 0L)
    }
    changed(handle, if (nzchar(name)) name, mismatches = mismatches, edits = edits)
  }
  handles <- unname(Map(handle_of, motifs, if (is.null(names(motifs))) "" else names(motifs)))
  facts <- lapply(handles, function(handle) .Call(C_describe_motif, handle))
  has_pattern <- !all(vapply(facts, `[[`, TRUE, "is_matrix"))
  insist(has_pattern || mismatches + edits == 0, quote(motifs), "patterns, to have errors")

  both_strands <- if (is.null(strand)) alphabet$is_dna else choice(strand, c("forward", "both")) == 1
  # MDFA_BUILD_BOTH_STRANDS.
  builder <- .Call(C_make_builder, alphabet$handle, handles, flags + 4L * both_strands)
  remarks <- strsplit(.Call(C_builder_remarks, builder), "\n", fixed = TRUE)[[1]]
  for (remark in remarks[startsWith(remarks, "warning: ")]) warn_lines(sub("warning: ", "", remark))
  list(
    handles = handles, names = vapply(facts, `[[`, "", "name"), alphabet = alphabet,
    both_strands = both_strands, builder = builder
  )
}
