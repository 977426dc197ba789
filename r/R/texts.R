# A set is taken in parts of about so many letters, since each is copied.
part_letters <- 2^24

# What letter each byte of a Biostrings set stands for.
letters_of_bytes <- function(set) {
  letters <- Biostrings::alphabet(set)
  if (is.null(letters)) return(NULL)
  spelled <- paste(letters, collapse = "")
  stored <- as.raw(do.call(getExportedValue("Biostrings", set@elementType), list(spelled)))
  replace(rep(charToRaw("?"), 256), as.integer(stored) + 1, charToRaw(spelled))
}

# The sequences, with about how many letters they have, and `each`, which calls a function with each
# batch and its records' names and gives a list of the results.
as_source <- function(x, file, alphabet) {
  insist(is.null(x) != is.null(file), quote(x), "given, or else `file`")
  if (!is.null(file)) return(file_source(existing(file), alphabet))
  if (inherits(x, "XString")) {
    x <- do.call(getExportedValue("Biostrings", paste0(class(x), "Set")), list(x))
  }
  names <- if (is.null(names(x))) as.character(seq_along(x)) else names(x)
  if (inherits(x, "XStringSet")) return(set_source(x, names))
  insist(is.character(x) && !anyNA(x), quote(x), "strings without NA, or a set of Biostrings'")
  is_path <- length(x) == 1 && nchar(x, "bytes") < 1000 && grepl("[./]", x) && file.exists(x)
  insist(!is_path, quote(x), "letters; give a path as `file`")
  list(letters = sum(as.double(nchar(x, "bytes"))), each = function(visit) list(visit(x, names)))
}

set_source <- function(set, names) {
  widths <- Biostrings::width(set)
  letters <- letters_of_bytes(set)
  parts <- (cumsum(as.double(widths)) - widths) %/% part_letters
  ends <- cumsum(rle(parts)$lengths)
  each <- function(visit) {
    Map(function(first, last) {
      own <- seq.int(first, length.out = last - first + 1)
      part <- if (length(ends) == 1) set else set[own]
      visit(list(as.raw(BiocGenerics::unlist(part)), widths[own], letters), names[own])
    }, c(0, ends)[seq_along(ends)] + 1, ends)
  }
  list(letters = sum(as.double(widths)), each = each)
}

file_source <- function(path, alphabet) {
  each <- function(visit) {
    reader <- .Call(C_open_sequences, alphabet$handle, path)
    results <- list()
    while (length((batch <- .Call(C_read_sequences, reader))$names) > 0) {
      results[[length(results) + 1]] <- visit(batch, batch$names)
    }
    warn_lines(.Call(C_sequences_note, reader))
    results
  }
  # Right for plain FASTA, and within a few times for FASTQ and compressed files.
  list(letters = file.size(path), each = each)
}
