scan_motifs <- function(motifs, x = NULL, file = NULL, mismatches = 0, edits = 0, strand = NULL,
                        best = FALSE, all_starts = FALSE, circular = FALSE, within = NULL,
                        matched = FALSE, align = FALSE, max_memory = 2^30) {
  given <- gather(motifs, mismatches, edits, strand)
  source <- as_source(x, file, given$alphabet)
  if (!is.null(within)) within <- whole(within, 2, -.Machine$integer.max)
  scope <- .Call(C_make_scope, flag(circular), within)
  searcher <- .Call(C_make_searcher, given$builder, source$letters, bytes(max_memory))
  # MDFA_SCAN_BEST and MDFA_SCAN_ALL_STARTS.
  scanner <- .Call(C_make_scanner, searcher, flag(best) + 2L * flag(all_starts))
  scan_batch <- function(texts, names_of) {
    hits <- .Call(C_scan_texts, searcher, scanner, scope, texts, flag(matched), flag(align))
    c(list(seqnames = names_of(hits$record)), Filter(Negate(is.null), hits[-1]))
  }
  # The empty batch gives the columns, though there may be no other.
  batches <- c(list(scan_batch(character(), as.character)), unname(source$each(scan_batch)))
  # Joins the batches column by column.
  hits <- do.call(Map, c(list(c), batches))
  hits$strand <- structure(hits$strand, levels = c("+", "-", "*"), class = "factor")
  hits$motif <- given$names[hits$motif]
  list2DF(hits)
}
