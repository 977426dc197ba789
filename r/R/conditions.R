# The kinds of error, by their MDFA_ERROR_ codes.
error_kinds <- c(
  "argument", "pattern", "format", "limit", "memory", "cancelled", "accuracy", "internal", "io"
)

raise <- function(kind, message, ...) {
  classes <- c(paste0("motifdfa_", kind, "_error"), "motifdfa_error")
  stop(errorCondition(message, ..., class = classes))
}

# The glue calls this. A place that does not apply is -1.
raise_failure <- function(status, message, places, is_over_budget) {
  kind <- error_kinds[status]
  if (identical(kind, "cancelled")) {
    signalCondition(structure(list(), class = c("interrupt", "condition")))
    invokeRestart("abort")
  }
  places[places < 0] <- NA
  if (is_over_budget) message <- paste(message, "(for a larger budget, raise max_memory)")
  raise(kind, message, motif = places[1] + 1, position = places[2] + 1, line = places[3])
}

warn_lines <- function(text) {
  for (line in strsplit(text, "\n", fixed = TRUE)[[1]]) {
    warning(warningCondition(line, class = "motifdfa_warning"))
  }
}

# Checks that C may take an argument as it is. Each names it as its caller does.

insist <- function(holds, value, what) {
  if (!isTRUE(holds)) raise("argument", paste0("`", deparse(value)[1], "` must be ", what))
}

# `count` whole numbers, or any number of them for NA. They come back as integers if `highest` is one,
# and else as doubles.
whole <- function(x, count = 1, lowest = 0, highest = .Machine$integer.max) {
  is_sized <- is.na(count) || length(x) == count
  holds <- is_sized && (length(x) == 0 || is.numeric(x) && all(x == trunc(x) & x >= lowest & x <= highest))
  numbers <- if (identical(count, 1)) "a whole number" else "whole numbers"
  insist(holds, substitute(x), paste(numbers, "from", lowest, "to", format(highest)))
  if (highest <= .Machine$integer.max) as.integer(x) else as.double(x)
}

# Up to here a double counts exactly.
largest_count <- 2^53

bytes <- function(max_memory) whole(max_memory, lowest = 1, highest = largest_count)

flag <- function(x) {
  insist(isTRUE(x) || isFALSE(x), substitute(x), "TRUE or FALSE")
  x
}

string <- function(x) {
  insist(is.character(x) && length(x) == 1 && !is.na(x), substitute(x), "one string")
  x
}

# The place of a choice, from 0, which is its constant in C.
choice <- function(x, choices) {
  insist(length(x) == 1 && x %in% choices, substitute(x), paste("one of", toString(choices)))
  match(x, choices) - 1L
}
