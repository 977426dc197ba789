/* Scans a FASTA file on both strands, a line at a time, so that no record is ever whole in memory.
 * Prints the record, start, end, strand and errors of each hit, in BED coordinates.
 *
 * Usage: scan_fasta PATTERN MISMATCHES < FASTA */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <motifdfa.h>

enum { CAPACITY = 64 };

static void print_hits(const char *record, const mdfa_hit *hits, size_t count) {
    for (size_t i = 0; i < count; i++) {
        printf("%s\t%" PRIu64 "\t%" PRIu64 "\t%c\t%" PRIu32 "\n", record, hits[i].start, hits[i].end,
               hits[i].strand == MDFA_STRAND_FORWARD ? '+' : '-', hits[i].errors);
    }
}

static mdfa_status feed(mdfa_scanner *scanner, const char *record, const char *chunk, size_t length,
                        mdfa_error **error) {
    mdfa_hit hits[CAPACITY];
    mdfa_status status = MDFA_OK;
    while (status == MDFA_OK && length > 0) {
        size_t consumed, count;
        status = mdfa_scanner_feed(scanner, chunk, length, hits, CAPACITY, &consumed, &count, error);
        print_hits(record, hits, count);
        chunk += consumed;
        length -= consumed;
    }
    return status;
}

static mdfa_status finish(mdfa_scanner *scanner, const char *record, mdfa_error **error) {
    mdfa_hit hits[CAPACITY];
    mdfa_status status = MDFA_OK;
    for (size_t count = CAPACITY; status == MDFA_OK && count == CAPACITY;) {
        status = mdfa_scanner_finish(scanner, hits, CAPACITY, &count, error);
        print_hits(record, hits, count);
    }
    return status;
}

static mdfa_status scan(mdfa_scanner *scanner, FILE *fasta, mdfa_error **error) {
    char chunk[4096], record[256] = "";
    bool in_header = false;
    mdfa_status status = MDFA_OK;
    while (status == MDFA_OK && fgets(chunk, sizeof chunk, fasta) != NULL) {
        if (!in_header && chunk[0] == '>') {
            status = finish(scanner, record, error);
            snprintf(record, sizeof record, "%.*s", (int)strcspn(chunk + 1, " \t\r\n"), chunk + 1);
            in_header = true;
        } else if (!in_header) {
            status = feed(scanner, record, chunk, strcspn(chunk, "\r\n"), error);
        }
        in_header = in_header && strchr(chunk, '\n') == NULL;
    }
    return status == MDFA_OK ? finish(scanner, record, error) : status;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: %s PATTERN MISMATCHES < FASTA\n", argv[0]);
        return 2;
    }
    mdfa_error *error = NULL;
    mdfa_alphabet *dna = NULL;
    mdfa_motif *motif = NULL;
    mdfa_builder *builder = NULL;
    mdfa_searcher *searcher = NULL;
    mdfa_scanner *scanner = NULL;

    const bool failed = mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &dna, &error) ||
                        mdfa_motif_from_pattern(dna, argv[1], strlen(argv[1]), &motif, &error) ||
                        mdfa_motif_set_mismatches(motif, (uint32_t)atoi(argv[2]), &error) ||
                        mdfa_builder_new(dna, &builder, &error) ||
                        mdfa_builder_add(builder, motif, &error) ||
                        mdfa_builder_set_flags(builder, MDFA_BUILD_BOTH_STRANDS, &error) ||
                        mdfa_searcher_new(builder, NULL, &searcher, &error) ||
                        mdfa_scanner_new(searcher, &scanner, &error) ||
                        scan(scanner, stdin, &error);
    if (failed) {
        fprintf(stderr, "%s\n", mdfa_error_message(error));
    }
    mdfa_scanner_free(scanner);
    mdfa_searcher_free(searcher);
    mdfa_builder_free(builder);
    mdfa_motif_free(motif);
    mdfa_alphabet_free(dna);
    mdfa_error_free(error);
    return failed || ferror(stdin) ? 2 : 0;
}
