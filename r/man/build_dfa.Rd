\name{build_dfa}
\alias{build_dfa}
\alias{export_dfa}
\title{The minimal automaton of motifs}
\description{
  Build the minimal DFA that accepts the texts which end in an occurrence of any of the motifs.
}
\usage{
build_dfa(motifs, mismatches = 0, edits = 0, strand = "forward", anchored = FALSE,
  labelled = FALSE, max_memory = 2^30)

export_dfa(dfa, format = "json", prefix = "motif", max_memory = 2^30)
}
\arguments{
  \item{motifs, mismatches, edits, strand, max_memory}{As for \code{\link{scan_motifs}}.}
  \item{anchored}{Accept the occurrences alone.}
  \item{labelled}{Keep apart the states in which different motifs end. The exports list those.}
  \item{dfa}{What \code{build_dfa} gave.}
  \item{format}{\code{"json"}, \code{"att"} for OpenFst, \code{"dot"} for Graphviz, or \code{"c"} for
    a header that needs no library.}
  \item{prefix}{What the names in that header start with.}
}
\value{
  A list whose \code{transitions} are a matrix of states by letters, with the start in row 1.
  \code{accepting} says in which states an occurrence ends, and \code{accepting_at_end} in which one
  does if the text ends. \code{export_dfa} gives a string.
}
\references{Tobias Marschall, Construction of minimal DFAs from biological motifs.}
\examples{
dfa <- build_dfa("TATAWAWR", mismatches = 1)
dfa
head(dfa$transitions)
}
