\name{motif_statistics}
\alias{motif_statistics}
\title{How surprising the counts of motifs are}
\description{
  A count is that of the positions at which a motif ends, so a palindrome counts once. It is compared
  with that in random texts of the same lengths.
}
\usage{
motif_statistics(motifs, x = NULL, file = NULL, lengths = NULL, count = NULL,
  mismatches = 0, edits = 0, strand = NULL, order = 0, background = NULL,
  approximate = FALSE, max_memory = 2^30)
}
\arguments{
  \item{motifs, x, file, mismatches, edits, strand, max_memory}{As for \code{\link{scan_motifs}}.}
  \item{lengths, count}{In place of sequences: the lengths of random texts, and the count in question.}
  \item{order}{That of the Markov model, from 0 to 5.}
  \item{background}{The letters' frequencies, or a matrix with a row of them for each context. Without
    it, the model is estimated from the sequences, or else is uniform.}
  \item{approximate}{Give a motif that is too large for the exact method a compound Poisson tail.}
}
\value{
  A data frame with a row for each motif: \code{observed}, \code{mean}, \code{sd}, the tails
  \code{p_at_least} and \code{p_at_most}, Benjamini and Hochberg's \code{q_at_least}, the tails'
  natural logarithms, and the \code{method}. A motif that is too large gets \code{NA} and a warning.
}
\examples{
motif_statistics("GCTGGTGG", lengths = 4639675, count = 499, strand = "forward")
}
