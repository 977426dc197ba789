/* Batches, pieces, circles, best hits and sequence files, each with a known answer. */
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <motifdfa.h>

#define OK(call) assert((call) == MDFA_OK)

static mdfa_alphabet *dna;
static mdfa_scope *circular;
static mdfa_searcher *searcher;
static mdfa_scanner *scanner;

/* Takes the motif over. */
static void search_for(mdfa_motif *motif) {
    mdfa_builder *builder;
    mdfa_scanner_free(scanner);
    mdfa_searcher_free(searcher);
    OK(mdfa_builder_new(dna, &builder, NULL));
    OK(mdfa_builder_add(builder, motif, NULL));
    OK(mdfa_builder_set_flags(builder, MDFA_BUILD_BOTH_STRANDS, NULL));
    OK(mdfa_builder_set_expected_length(builder, 100, NULL));
    OK(mdfa_searcher_new(builder, NULL, &searcher, NULL));
    OK(mdfa_scanner_new(searcher, &scanner, NULL));
    mdfa_builder_free(builder);
    mdfa_motif_free(motif);
}

static mdfa_motif *pattern(const char *text) {
    mdfa_motif *motif;
    OK(mdfa_motif_from_pattern(dna, text, strlen(text), &motif, NULL));
    return motif;
}

static const char *const READS[] = {"GGATCC", NULL, "GGA", "TCCAGGA", "aggauccggatcc"};
static const size_t LENGTHS[] = {6, 0, 3, 7, 13};

/* The batch's hits as text, taken two at a time. */
static const char *batch(const mdfa_scope *scope) {
    static char text[200];
    char *end = text;
    mdfa_hit hits[2];
    size_t records[2], count;
    do {
        OK(mdfa_scanner_batch_hits(scanner, READS, LENGTHS, 5, scope, hits, records, 2, &count, NULL));
        for (size_t i = 0; i < count; i++) {
            end += sprintf(end, "%zu:%d-%d%c ", records[i], (int)hits[i].start, (int)hits[i].end, "+-"[hits[i].strand]);
        }
    } while (count == 2);
    return text;
}

static void batches(void) {
    mdfa_hit hit;
    mdfa_error *error;
    size_t record, count;
    search_for(pattern("GGATCC"));
    assert(!strcmp(batch(NULL), "0:0-6+ 0:0-6- 4:1-7+ 4:1-7- 4:7-13+ 4:7-13- "));
    OK(mdfa_scanner_set_flags(scanner, MDFA_SCAN_BEST, NULL));
    assert(!strcmp(batch(circular), "0:0-6+ 3:4-10+ 4:1-7+ 4:7-13+ "));

    /* A batch that has hits left must be finished or reset. */
    OK(mdfa_scanner_batch_hits(scanner, READS, LENGTHS, 5, NULL, &hit, &record, 1, &count, NULL));
    assert(mdfa_scanner_batch_hits(scanner, READS, LENGTHS, 4, NULL, &hit, &record, 1, &count, NULL) == MDFA_ERROR_ARGUMENT);
    OK(mdfa_scanner_batch_hits(scanner, READS, LENGTHS, 5, NULL, &hit, &record, 1, &count, NULL));
    assert(count == 1 && record == 4);
    const size_t emptied[5] = {0};
    assert(mdfa_scanner_batch_hits(scanner, READS, emptied, 5, NULL, &hit, &record, 1, &count, NULL) == MDFA_ERROR_ARGUMENT);
    mdfa_scanner_reset(scanner);
    assert(mdfa_scanner_batch_hits(scanner, READS, LENGTHS + 2, 2, NULL, &hit, &record, 1, &count, &error) == MDFA_ERROR_ARGUMENT);
    assert(mdfa_error_offset(error) == 1);
    mdfa_error_free(error);

    search_for(pattern("<GG"));
    assert(mdfa_scanner_batch_hits(scanner, READS, LENGTHS, 5, circular, &hit, &record, 1, &count, &error) == MDFA_ERROR_ARGUMENT);
    assert(mdfa_error_motif(error) == 0 && strstr(mdfa_error_message(error), "no ends"));
    mdfa_error_free(error);
}

static void scopes(void) {
    const uint64_t bounds[] = {7, 99, 0, 6, 2, 8};
    mdfa_scope *scope;
    search_for(pattern("GGATCC"));
    OK(mdfa_scope_new(MDFA_TOPOLOGY_LINEAR, &scope, NULL));
    OK(mdfa_scope_set_regions(scope, bounds, 3, NULL));
    assert(!strcmp(batch(scope), "0:0-6+ 0:0-6- 4:7-13+ 4:7-13- "));
    OK(mdfa_scope_set_within(scope, 2, -1, NULL));
    assert(!strcmp(batch(scope), "4:7-13+ 4:7-13- "));
    assert(mdfa_scope_set_regions(scope, bounds + 1, 1, NULL) == MDFA_ERROR_ARGUMENT);
    assert(mdfa_scope_set_within(circular, 2, -1, NULL) == MDFA_ERROR_ARGUMENT);

    mdfa_region_file *file;
    size_t length;
    OK(mdfa_region_file_read("two 0 9\none 7 13\n", 17, NULL, &file, NULL));
    assert(!memcmp(mdfa_region_file_record_name(file, 1, &length), "two", 3) && !mdfa_region_file_record_name(file, 2, &length));
    OK(mdfa_scope_set_regions_of(scope, file, "two", 3, NULL));
    mdfa_region_file_free(file);
    assert(!strcmp(batch(scope), "4:1-7+ 4:1-7- "));
    mdfa_scope_free(scope);
}

static void answers_for_each_record(void) {
    bool marks[5];
    mdfa_hit best[5];
    uint32_t rivals[5];
    uint64_t counts[5];
    mdfa_buffer *cigar;
    mdfa_motif *motif = pattern("GGTTCC");
    OK(mdfa_motif_set_mismatches(motif, 1, NULL));
    search_for(motif);
    OK(mdfa_scanner_batch_mark(scanner, READS, LENGTHS, 5, circular, marks, NULL));
    assert(marks[0] && !marks[1] && !marks[2] && marks[3] && marks[4]);
    OK(mdfa_scanner_batch_count(scanner, READS, LENGTHS, 5, NULL, counts, 1, NULL));
    assert(counts[0] == 2 && counts[3] == 0 && counts[4] == 4);
    OK(mdfa_scanner_batch_assign(scanner, READS, LENGTHS, 5, NULL, best, rivals, NULL));
    assert(best[3].end == 0 && best[4].start == 1 && best[4].errors == 1 && rivals[4] == 0);
    OK(mdfa_searcher_hit_cigar(searcher, &best[4], READS[4], LENGTHS[4], NULL, &cigar, NULL));
    assert(!strcmp(mdfa_buffer_data(cigar), "2=1X3="));
    mdfa_buffer_free(cigar);
    best[4].start = 0;
    assert(mdfa_searcher_hit_cigar(searcher, &best[4], READS[4], LENGTHS[4], NULL, &cigar, NULL) == MDFA_ERROR_ARGUMENT);

    search_for(pattern("G(1,2)AT"));
    assert(mdfa_scanner_set_flags(scanner, MDFA_SCAN_BEST | MDFA_SCAN_ALL_STARTS, NULL) == MDFA_ERROR_ARGUMENT);
    OK(mdfa_scanner_set_flags(scanner, MDFA_SCAN_ALL_STARTS, NULL));
    assert(!strncmp(batch(NULL), "0:0-4+ 0:1-4+ 0:2-5- 0:2-6- 4:", 30));
}

static void products(void) {
    const char *table = "V ACGGTC TGGCAA", *text = "ACGGTCAAAACGGTCAAAATTGCCAAAATTGCCA";
    const size_t length = strlen(text);
    mdfa_motif_file *file;
    mdfa_builder *builder;
    mdfa_searcher *primers;
    mdfa_pcr *pcr;
    mdfa_product found[3];
    size_t records[3], count;
    assert(mdfa_pcr_new(searcher, &pcr, NULL) == MDFA_ERROR_ARGUMENT);
    OK(mdfa_motif_file_read(dna, table, strlen(table), MDFA_READ_PAIRS, NULL, NULL, &file, NULL));
    OK(mdfa_builder_new(dna, &builder, NULL));
    for (uint32_t i = 0; i < 2; i++) OK(mdfa_builder_add(builder, mdfa_motif_file_motif(file, i), NULL));
    OK(mdfa_builder_set_flags(builder, MDFA_BUILD_BOTH_STRANDS, NULL));
    OK(mdfa_searcher_new(builder, NULL, &primers, NULL));
    OK(mdfa_pcr_new(primers, &pcr, NULL));
    mdfa_searcher_free(primers);
    mdfa_builder_free(builder);
    mdfa_motif_file_free(file);
    OK(mdfa_pcr_scan(pcr, &text, &length, 1, MDFA_TOPOLOGY_LINEAR, NULL, NULL));
    OK(mdfa_pcr_next_products(pcr, found, records, 3, &count, NULL));
    assert(count == 3 && found[1].start == 0 && found[1].end == 34 && found[2].start == 9 && found[2].end == 25);
    OK(mdfa_pcr_next_products(pcr, found, records, 3, &count, NULL));
    assert(count == 1 && sizeof found[0] == 32 && found[0].strand == MDFA_STRAND_FORWARD);
    mdfa_pcr_free(pcr);
}

static void pieces_and_letters(void) {
    const char circle[] = "yuuAAAAAcg";
    mdfa_hit hits[4];
    char letters[5];
    size_t count;
    double pvalue;
    mdfa_alphabet_free(dna);
    OK(mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_MISMATCH, &dna, NULL));
    search_for(pattern("AANCG"));
    assert(mdfa_searcher_margin(searcher) >= 5);
    OK(mdfa_scanner_piece_hits(scanner, circle, 10, circular, 0, 9, hits, 4, &count, NULL));
    assert(count == 0);
    OK(mdfa_scanner_piece_hits(scanner, circle, 10, circular, 9, 10, hits, 4, &count, NULL));
    assert(count == 2 && hits[0].start == 5 && hits[1].start == 8 && hits[1].end == 13);
    OK(mdfa_searcher_hit_letters(searcher, &hits[1], circle, 10, letters, 5, NULL));
    assert(!memcmp(letters, "AARCG", 5));
    assert(mdfa_searcher_hit_letters(searcher, &hits[1], circle, 10, letters, 4, NULL) == MDFA_ERROR_ARGUMENT);
    assert(mdfa_searcher_hit_letters(searcher, &hits[1], circle, 8, letters, 5, NULL) == MDFA_ERROR_ARGUMENT);
    OK(mdfa_searcher_hit_pvalues(searcher, &hits[1], 1, &pvalue, NULL));
    assert(isnan(pvalue));
}

static void pvalues(void) {
    const int32_t scores[] = {2, 1, 0, 0, 0, 2, 0, 0};
    mdfa_scoring *scoring;
    mdfa_motif *matrix;
    mdfa_hit hits[4];
    size_t count;
    double best, second;
    OK(mdfa_scoring_new(&scoring, NULL));
    OK(mdfa_scoring_set_threshold(scoring, 3, NULL));
    OK(mdfa_motif_from_scores(dna, scores, 8, scoring, NULL, &matrix, NULL));
    mdfa_scoring_free(scoring);
    search_for(matrix);
    OK(mdfa_scanner_piece_hits(scanner, "ACC", 3, NULL, 0, 3, hits, 4, &count, NULL));
    OK(mdfa_searcher_hit_pvalues(searcher, &hits[0], 1, &best, NULL));
    OK(mdfa_searcher_hit_pvalues(searcher, &hits[1], 1, &second, NULL));
    assert(count == 2 && best == 1.0 / 16 && second == 2.0 / 16);
    hits[1].score = 2;
    assert(mdfa_searcher_hit_pvalues(searcher, &hits[1], 1, &second, NULL) == MDFA_ERROR_ARGUMENT);
    hits[0].motif = 1;
    assert(mdfa_searcher_hit_pvalues(searcher, &hits[0], 1, &best, NULL) == MDFA_ERROR_ARGUMENT);
}

/* Gives a string a byte at a time, and fails at a '!'. */
static int64_t read_string(void *data, char *buffer, size_t capacity) {
    const char **rest = data;
    assert(capacity > 0);
    if (**rest == '!') return -1;
    if (**rest == '\0') return 0;
    *buffer = *(*rest)++;
    return 1;
}

static void sequence_files(void) {
    const char *rest = "@r1 first\r\nACgt\r\n+\r\n@III\r\n@r2\nACGTAC!", *text;
    mdfa_sequence_reader *reader;
    mdfa_error *error;
    size_t length;
    bool found;
    OK(mdfa_sequence_reader_from_callback(dna, read_string, &rest, NULL, &reader, NULL));
    OK(mdfa_sequence_reader_next_record(reader, &found, NULL));
    text = mdfa_sequence_reader_header(reader, &length);
    assert(found && length == 8 && !memcmp(text, "r1 first", 8));
    assert(mdfa_sequence_reader_name(reader, &length) == text && length == 2);
    OK(mdfa_sequence_reader_next_letters(reader, &text, &length, NULL));
    assert(length == 4 && !memcmp(text, "ACgt", 4));
    OK(mdfa_sequence_reader_next_record(reader, &found, NULL));
    assert(mdfa_sequence_reader_next_letters(reader, &text, &length, &error) == MDFA_ERROR_IO);
    assert(length == 0 && strstr(mdfa_error_message(error), "record 2 ('r2')"));
    mdfa_error_free(error);
    mdfa_sequence_reader_free(reader);

    assert(mdfa_sequence_reader_from_path(dna, "no/such.fa", NULL, &reader, &error) == MDFA_ERROR_IO);
    assert(reader == NULL && !strcmp(mdfa_error_message(error), "no/such.fa: No such file or directory"));
    mdfa_error_free(error);
}

int main(void) {
    OK(mdfa_alphabet_new(MDFA_ALPHABET_DNA, MDFA_UNKNOWN_BREAK, &dna, NULL));
    OK(mdfa_scope_new(MDFA_TOPOLOGY_CIRCULAR, &circular, NULL));
    batches();
    scopes();
    answers_for_each_record();
    products();
    pieces_and_letters();
    pvalues();
    sequence_files();
    mdfa_scope_free(circular);
    mdfa_scanner_free(scanner);
    mdfa_searcher_free(searcher);
    mdfa_alphabet_free(dna);
    puts("done");
    return 0;
}
