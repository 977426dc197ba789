/* Scans a FASTA or FASTQ file, which may be compressed, on both strands. It goes a chunk at a time,
 * so that no record is ever whole in memory. Prints the record, start, end, strand and errors of
 * each hit, in BED coordinates.
 *
 * Usage: scan_fasta PATTERN MISMATCHES FILE */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <motifdfa.h>

enum { CAPACITY = 64 };

static void print_hits(const mdfa_sequence_reader *reader, const mdfa_hit *hits, size_t count) {
    size_t length;
    const char *name = mdfa_sequence_reader_name(reader, &length);
    for (size_t i = 0; i < count; i++) {
        printf("%.*s\t%" PRIu64 "\t%" PRIu64 "\t%c\t%" PRIu32 "\n", (int)length, name, hits[i].start,
               hits[i].end, hits[i].strand == MDFA_STRAND_FORWARD ? '+' : '-', hits[i].errors);
    }
}

/* These two return false on failure. */
static bool scan_record(mdfa_scanner *scanner, mdfa_sequence_reader *reader, mdfa_error **error) {
    mdfa_hit hits[CAPACITY];
    const char *letters = NULL;
    size_t length = 0, consumed, count;
    for (;;) {
        if (length == 0 && mdfa_sequence_reader_next_letters(reader, &letters, &length, error)) return false;
        if (length == 0) break;
        if (mdfa_scanner_feed(scanner, letters, length, hits, CAPACITY, &consumed, &count, error)) return false;
        print_hits(reader, hits, count);
        letters += consumed;
        length -= consumed;
    }
    do {
        if (mdfa_scanner_finish(scanner, hits, CAPACITY, &count, error)) return false;
        print_hits(reader, hits, count);
    } while (count == CAPACITY);
    return true;
}

static bool scan_file(mdfa_scanner *scanner, mdfa_sequence_reader *reader, mdfa_error **error) {
    for (;;) {
        bool found;
        if (mdfa_sequence_reader_next_record(reader, &found, error)) return false;
        if (!found) return true;
        if (!scan_record(scanner, reader, error)) return false;
    }
}

int main(int argc, char **argv) {
    char *rest = NULL;
    const unsigned long mismatches = argc == 4 ? strtoul(argv[2], &rest, 10) : 0;
    if (argc != 4 || rest == argv[2] || *rest != '\0' || mismatches > UINT32_MAX) {
        fprintf(stderr, "usage: %s PATTERN MISMATCHES FILE\n", argv[0]);
        return 2;
    }
    mdfa_error *error = NULL;
    mdfa_alphabet *dna = NULL;
    mdfa_motif *motif = NULL;
    mdfa_builder *builder = NULL;
    mdfa_searcher *searcher = NULL;
    mdfa_scanner *scanner = NULL;
    mdfa_sequence_reader *reader = NULL;

    const bool failed = mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &dna, &error) ||
                        mdfa_motif_from_pattern(dna, argv[1], strlen(argv[1]), &motif, &error) ||
                        mdfa_motif_set_mismatches(motif, (uint32_t)mismatches, &error) ||
                        mdfa_builder_new(dna, &builder, &error) ||
                        mdfa_builder_add(builder, motif, &error) ||
                        mdfa_builder_set_flags(builder, MDFA_BUILD_BOTH_STRANDS, &error) ||
                        mdfa_searcher_new(builder, NULL, &searcher, &error) ||
                        mdfa_scanner_new(searcher, &scanner, &error) ||
                        mdfa_sequence_reader_from_path(dna, argv[3], NULL, &reader, &error) ||
                        !scan_file(scanner, reader, &error);
    if (failed) {
        fprintf(stderr, "%s\n", mdfa_error_message(error));
    }
    mdfa_sequence_reader_free(reader);
    mdfa_scanner_free(scanner);
    mdfa_searcher_free(searcher);
    mdfa_builder_free(builder);
    mdfa_motif_free(motif);
    mdfa_alphabet_free(dna);
    mdfa_error_free(error);
    return failed ? 2 : 0;
}
