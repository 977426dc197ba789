library(motifdfa)

caught <- function(code) tryCatch(code, condition = identity)
random_dna <- function(length) paste(sample(c("A", "C", "G", "T"), length, TRUE), collapse = "")
set.seed(1)

# An automaton has its known size, and its table leads to an accepting state.
dfa <- build_dfa("TATAWAWR", mismatches = 1)
walk <- function(state, letter) dfa$transitions[state, letter]
stopifnot(
  identical(dim(dfa$transitions), c(74L, 4L)),
  dfa$accepting[Reduce(walk, strsplit("TATACAAG", "")[[1]], 1)],
  grepl("tata_step", export_dfa(dfa, "c", prefix = "tata")),
  grepl("motifdfa.dfa", export_dfa(dfa)),
  nrow(build_dfa(pattern_motif("N-{P}-[ST]-{P}", alphabet = "protein"))$transitions) == 9
)

# Hits count from 1, whether the sequences are in memory or in a file.
path <- tempfile(fileext = ".fa.gz")
connection <- gzfile(path, "w")
writeLines(c(">a", "TCGGTT", "AAGGATCCAA", ">b", "", ">c", "CCGAA"), connection)
close(connection)
texts <- c(a = "TCGGTTAAGGATCCAA", b = "", c = "CCGAA")
hits <- scan_motifs(c(x = "AACCG"), texts, circular = TRUE, matched = TRUE, align = TRUE)
stopifnot(
  identical(paste(hits$seqnames, hits$start, hits$end, hits$strand), c("a 2 6 -", "c 4 8 +")),
  hits$motif == "x", hits$matched == "AACCG", hits$cigar == "5=",
  identical(scan_motifs("AACCG", file = path, edits = 1), scan_motifs("AACCG", texts, edits = 1)),
  identical(names(scan_motifs("A", character())), names(scan_motifs("A", "A"))),
  identical(scan_motifs("AA", texts, within = c(-2, -1))$start, c(15L, 4L))
)

# A long sequence goes in pieces, and its hits outgrow the first room.
long <- random_dna(1.2e6)
stopifnot(identical(
  scan_motifs("GATC", c("GATC", long), strand = "forward")$start,
  c(1L, as.integer(gregexpr("GATC", long, fixed = TRUE)[[1]]))
))

# Matrices come from files and from R's own, in any order of rows.
writeLines(c(">M1 Fox", "A 9 0", "C 0 9", "G 0 0", "T 0 0"), matrices <- tempfile())
fox <- read_motifs(matrices, pvalue = 0.1)
own <- matrix_motif(rbind(T = 0, G = 0, C = c(0, 9), A = c(9, 0)), pvalue = 0.1)
found <- scan_motifs(fox, "TACT")
stopifnot(
  names(fox) == "M1", fox$M1$threshold_bits == 3.976, own$threshold_bits == 3.976,
  found$score == 3.976, found$pvalue == 0.0625, is.na(found$errors),
  inherits(caught(scan_motifs(read_motifs(matrices), "A")), "motifdfa_warning")
)

# Statistics match published values, and a motif that is too large costs only its row.
chi <- motif_statistics("GCTGGTGG", lengths = 4639675, count = 499, strand = "forward")
counted <- motif_statistics(c("GATC", "AC"), c("GATCNGATCGA", "AC"))
wide <- function(...) {
  motif_statistics(c("ACN(60)GG", "A"), lengths = 319, strand = "forward", max_memory = 2^23, ...)
}
stopifnot(
  abs(chi$ln_at_least / log(10) + 238.9738442) < 1e-6,
  counted$observed == c(2, 1), abs(counted$mean[1] - 4 * 72 / 12^4) < 1e-12,
  isTRUE(all.equal(counted$q_at_least, p.adjust(counted$p_at_least, "BH"))),
  identical(wide(approximate = TRUE)$method, c("approximate", "exact")),
  identical(is.na(suppressWarnings(wide())$mean), c(TRUE, FALSE))
)

# Errors are conditions with their kinds and places.
error <- caught(build_dfa("AC[GT"))
saved <- unserialize(serialize(own, NULL))
stopifnot(
  inherits(error, "motifdfa_pattern_error"), error$position == 3,
  inherits(caught(build_dfa("AN(60)", max_memory = 2^20)), "motifdfa_limit_error"),
  inherits(caught(scan_motifs("A", file = tempfile())), "motifdfa_io_error"),
  grepl("make it again", conditionMessage(caught(scan_motifs(saved, "A"))))
)
for (mistake in expression(
  scan_motifs("A", NA_character_), scan_motifs("A", path), scan_motifs("A", 1), scan_motifs("A"),
  scan_motifs("A", "A", mismatches = -1), scan_motifs("A", "A", within = 1),
  scan_motifs("A", "A", best = TRUE, all_starts = TRUE), scan_motifs(own, "A", mismatches = 1),
  matrix_motif(diag(3)), build_dfa(list()), export_dfa(dfa, "c", prefix = "1 x")
)) {
  stopifnot(inherits(caught(eval(mistake)), "motifdfa_argument_error"))
}

# An interrupt cancels a build that would otherwise end over its budget.
if (.Platform$OS.type == "unix") {
  system(sprintf("(sleep 0.5; kill -INT %d)", Sys.getpid()), wait = FALSE)
  stopifnot(inherits(caught(build_dfa("AN(60)", max_memory = 2^32)), "interrupt"))
}

# Handles are freed with their objects: these would take 200 MB.
resident <- function() as.double(strsplit(readLines("/proc/self/statm"), " ")[[1]][2]) * 4096
if (file.exists("/proc/self/statm")) {
  drop_some <- function(count) for (turn in seq_len(count)) invisible(c(build_dfa("AN(17)"), gc()))
  drop_some(5)
  before <- resident()
  drop_some(50)
  stopifnot(resident() - before < 1e8)
}

# Biostrings finds the same, apart from hits that overhang a sequence.
if (requireNamespace("Biostrings", quietly = TRUE)) {
  set <- Biostrings::DNAStringSet(vapply(rep(c(5, 2000), 50), random_dna, ""))
  primer <- Biostrings::DNAString("GTGYCAGCMG")
  theirs <- function(pattern, strand) {
    index <- Biostrings::vmatchPattern(pattern, set, max.mismatch = 2, fixed = "subject")
    ends <- Biostrings::endIndex(index)
    records <- rep(seq_along(set), lengths(ends))
    ends <- unlist(ends)
    paste(records, ends, strand)[ends >= length(pattern) & ends <= Biostrings::width(set)[records]]
  }
  # Views out of order, of two vectors, with other letters, and longer than a batch.
  odd <- c(Biostrings::subseq(set[c(4, 2, 2)], 7), Biostrings::DNAStringSet(c(
    "", paste0(random_dna(5000), "NRY-", random_dna(2e6)), random_dna(40)
  )))
  spelled <- function(x) scan_motifs(pattern_motif("ACGTAC", 1, unknown = "mismatch"), x, matched = TRUE)
  stopifnot(identical(spelled(odd), spelled(as.character(odd))), nrow(spelled(odd[0])) == 0)
  expected <- c(theirs(primer, "+"), theirs(Biostrings::reverseComplement(primer), "-"))
  hits <- scan_motifs(primer, set, mismatches = 2)
  stopifnot(
    length(expected) > 100, setequal(paste(hits$seqnames, hits$end, hits$strand), expected),
    identical(scan_motifs("ACG", Biostrings::RNAString("UACGN"))$start, 2L),
    nrow(scan_motifs(pattern_motif("M-K", alphabet = "protein"), Biostrings::AAStringSet("AMK"))) == 1
  )
}
