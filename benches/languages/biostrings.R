# The R package beside Biostrings' vmatchPattern, with equal hits checked. `make languages` runs it.
suppressMessages(library(Biostrings))
library(motifdfa)
set.seed(as.integer(Sys.getenv("MOTIFDFA_SEED", "1")))

random_dna <- function(length) rawToChar(sample(charToRaw("ACGT"), length, replace = TRUE))
seconds <- function(work) median(replicate(3, system.time(work())[["elapsed"]]))

compare <- function(primer, label, set) {
  ours <- function() scan_motifs(primer, set, mismatches = 2, strand = "forward")
  # It is faster when it takes every letter as it is, which only a primer without codes allows.
  fixed <- if (grepl("[^ACGT]", primer)) "subject" else TRUE
  theirs <- function() vmatchPattern(primer, set, max.mismatch = 2, fixed = fixed)
  ends <- endIndex(theirs())
  records <- rep(seq_along(set), lengths(ends))
  ends <- as.integer(unlist(ends))
  is_inside <- ends >= nchar(primer) & ends <= width(set)[records]
  hits <- ours()
  stopifnot(identical(paste(hits$seqnames, hits$end), paste(records, ends)[is_inside]))
  times <- c(seconds(ours), seconds(theirs))
  row <- "| `%s -m 2` in %s, from R | %d | %.3f s | `vmatchPattern` %.3f s (%.1fx) |\n"
  cat(sprintf(row, primer, label, nrow(hits), times[1], times[2], times[2] / times[1]))
}

genome <- DNAString(random_dna(3e7))
cut_into <- function(width) DNAStringSet(genome, seq(1, length(genome), width), width = width)
for (primer in c("GTGYCAGCMGCCGCGGTAA", random_dna(16), random_dna(25))) {
  compare(primer, "30 records of 1 Mb", cut_into(1e6))
  compare(primer, "200,000 reads of 150", cut_into(150))
}
