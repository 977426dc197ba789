\name{pattern_motif}
\alias{pattern_motif}
\alias{matrix_motif}
\alias{read_motifs}
\title{Motifs}
\description{
  Make a pattern or a position weight matrix, or read a file of them in any common format. What a
  file's reader passes over, or could read in two ways, gives a warning.
}
\usage{
pattern_motif(pattern, mismatches = 0, edits = 0, protect = NULL, name = NULL,
  regex = FALSE, max_repeat = 0, alphabet = "dna", unknown = "break")

matrix_motif(x, name = NULL, scores = FALSE, pvalue = NULL, score = NULL,
  pseudocount = 0.1, background = NULL, alphabet = "dna", unknown = "break",
  max_memory = 2^30)

read_motifs(file, scores = FALSE, pvalue = NULL, score = NULL, pseudocount = 0.1,
  background = NULL, regex = FALSE, max_repeat = 0, format = NULL, header = NULL,
  alphabet = "dna", unknown = "break", max_memory = 2^30)
}
\arguments{
  \item{pattern}{In IUPAC's codes or PROSITE's syntax, such as \code{"TTGACAN(15,19)TATAAT"}.}
  \item{mismatches, edits}{How many substitutions it allows, or else substitutions, insertions and
    deletions.}
  \item{protect}{The positions that allow no error, such as \code{21:23}.}
  \item{name}{By default, a pattern's text.}
  \item{regex, max_repeat}{Whether patterns are regular expressions, and how many copies \code{*} and
    \code{+} take in those.}
  \item{alphabet}{\code{"dna"}, \code{"protein"}, or a vector of letters.}
  \item{unknown}{Whether any other letter in a text, such as N, breaks a hit (\code{"break"}), is an
    error (\code{"mismatch"}), or is one except at \code{x} (\code{"prosite"}).}
  \item{x}{A matrix with a row for each letter and a column for each position.}
  \item{scores}{Whether matrices hold scores, and not counts or frequencies.}
  \item{pvalue, score}{A matrix's threshold: by its p-value, by default 1e-4; or as a score in bits,
    or a share of the range such as \code{"80\%"}.}
  \item{pseudocount, background}{What each column adds to its counts, and the letters' frequencies.}
  \item{file}{A path. The file may be compressed.}
  \item{format, header}{The format's name, and whether a table has headings, in place of guessing.}
  \item{max_memory}{The budget in bytes, which also bounds the time.}
}
\value{
  A motif, or from \code{read_motifs} a named list of them. A motif has the entries \code{name},
  \code{text}, \code{is_matrix}, \code{threshold_bits} and \code{pvalue}. It lives only as long as the R
  session, and cannot be saved or sent to another.
}
\section{Errors}{
  Each error has the class \code{motifdfa_error}, and one such as \code{motifdfa_pattern_error},
  \code{motifdfa_format_error} or \code{motifdfa_limit_error}. Where they apply, it has the
  \code{motif}, \code{position} and \code{line} at fault. An interrupt cancels any long call.
}
\examples{
pattern_motif("GAGTCCGAGCAGAAGAAGAANGG", mismatches = 4, protect = 21:23, name = "EMX1")

path <- tempfile()
writeLines(c(">M1", "A [9 0 1]", "C [0 9 0]", "G [0 0 8]", "T [0 0 0]"), path)
read_motifs(path, pvalue = 0.02)
}
