\name{scan_motifs}
\alias{scan_motifs}
\title{Find motifs in sequences}
\description{
  There is one hit for each motif, strand and end. Where several starts fit, it has the fewest errors,
  and then the leftmost start.
}
\usage{
scan_motifs(motifs, x = NULL, file = NULL, mismatches = 0, edits = 0, strand = NULL,
  best = FALSE, all_starts = FALSE, circular = FALSE, within = NULL,
  matched = FALSE, align = FALSE, max_memory = 2^30)
}
\arguments{
  \item{motifs}{Patterns as strings, a \link[=pattern_motif]{motif}, a matrix of counts, or a list of
    any of these. Its names, if any, become theirs.}
  \item{x}{A character vector, or a sequence or a set of Biostrings'.}
  \item{file}{Or else the path of FASTA, FASTQ, GenBank, EMBL, SAM or BAM, which may be compressed.}
  \item{mismatches, edits}{If not 0, every pattern allows so many.}
  \item{strand}{\code{"forward"} or \code{"both"}. \code{NULL} is both for DNA.}
  \item{best}{Drop a hit if an overlapping one of the same motif is better.}
  \item{all_starts}{Give a hit for every start that fits.}
  \item{circular}{Let hits run from a sequence's end into its start.}
  \item{within}{Only from the first of two positions to the second. Negative ones count from the end.}
  \item{matched, align}{Add a column with each hit's letters as its motif reads, and one with their
    alignment as a CIGAR.}
  \item{max_memory}{The budget in bytes for preparing, which also bounds its time.}
}
\value{
  A data frame that \code{GenomicRanges::GRanges} takes: \code{seqnames}, \code{start} and \code{end}
  from 1 and inclusive, \code{strand}, \code{motif}, a pattern's \code{errors}, and a matrix's
  \code{score} in bits and its \code{pvalue}.
}
\examples{
scan_motifs(c(tata = "TATAWAWR"), c(promoter = "GGCTATAAAAGG"), matched = TRUE)
}
