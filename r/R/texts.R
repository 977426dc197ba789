# What letter each byte of a Biostrings set stands for.
letters_of_bytes <- function(set) {
  letters <- Biostrings::alphabet(set)
  if (is.null(letters)) return(as.raw(0:255))
  spelled <- paste(letters, collapse = "")
  stored <- as.raw(do.call(getExportedValue("Biostrings", set@elementType), list(spelled)))
  replace(rep(charToRaw("?"), 256), as.integer(stored) + 1, charToRaw(spelled))
}

# The sequences, with about how many letters they have, and `each`, which calls a function with each
# batch and with a function from its records' indexes to their names, and gives a list of the results.
as_source <- function(x, file, alphabet) {
  insist(is.null(x) != is.null(file), quote(x), "given, or else `file`")
  if (!is.null(file)) return(file_source(existing(file), alphabet))
  if (inherits(x, "XString")) {
    x <- do.call(getExportedValue("Biostrings", paste0(class(x), "Set")), list(x))
  }
  given <- names(x)
  names_of <- function(indexes) if (is.null(given)) as.character(indexes) else given[indexes]
  if (inherits(x, "XStringSet")) return(set_source(x, names_of))
  insist(is.character(x) && !anyNA(x), quote(x), "strings without NA, or a set of Biostrings'")
  is_path <- length(x) == 1 && nchar(x, "bytes") < 1000 && grepl("[./]", x) && file.exists(x)
  insist(!is_path, quote(x), "letters; give a path as `file`")
  list(letters = sum(as.double(nchar(x, "bytes"))), each = function(visit) list(visit(x, names_of)))
}

set_source <- function(set, names_of) {
  ranges <- set@ranges
  letters <- letters_of_bytes(set)
  each <- function(visit) {
    results <- list()
    done <- 0L
    batch <- NULL
    while (done < length(ranges@width)) {
      batch <- .Call(
        C_spell_set, set@pool@xp_list, ranges@group, ranges@start, ranges@width, letters, done,
        batch$bytes
      )
      results[[length(results) + 1]] <- visit(batch, function(indexes) names_of(done + indexes))
      done <- done + length(batch$widths)
    }
    results
  }
  list(letters = sum(as.double(ranges@width)), each = each)
}

# As for `as_source`. The file is opened anew for each pass.
file_source <- function(path, alphabet) {
  each <- function(visit) {
    reader <- .Call(C_open_sequences, alphabet$handle, path)
    results <- list()
    repeat {
      batch <- .Call(C_read_sequences, reader)
      if (length(batch$names) == 0) break
      results[[length(results) + 1]] <- visit(batch, function(indexes) batch$names[indexes])
    }
    warn_lines(.Call(C_sequences_note, reader))
    results
  }
  # Right for plain FASTA, and within a few times for FASTQ and compressed files.
  list(letters = file.size(path), each = each)
}
