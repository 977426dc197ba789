// Each class of motifdfa.hpp.
#include <motifdfa.hpp>

#include <cassert>
#include <cmath>
#include <fstream>
#include <iostream>
#include <sstream>
#include <type_traits>

using namespace motifdfa;

static_assert(std::is_nothrow_move_constructible_v<Dfa> && !std::is_copy_constructible_v<Dfa>);
static_assert(std::is_nothrow_move_assignable_v<Scanner> && !std::is_copy_assignable_v<Scanner>);

template <class Work> Error failure_of(Work work) {
    try {
        work();
    } catch (const Error &error) {
        return error;
    }
    std::abort();
}

static void automata(const Alphabet &dna) {
    const Error error = failure_of([&] { Motif(dna, "AC[G"); });
    assert(error.status() == MDFA_ERROR_PATTERN && error.offset() == 2 && error.line() == -1);

    Builder gapped(dna);
    gapped.add(Motif(dna, "AN(1,2)C"));
    assert(gapped.build().describe().find("route: general") == 0);

    Builder builder(dna);
    builder.add(Motif(dna, "AN(60)"));
    assert(failure_of([&] { builder.build(Budget(1 << 16)); }).status() == MDFA_ERROR_LIMIT);
    const Budget throwing(1 << 30, [](uint64_t, uint64_t) -> bool { throw 1; });
    assert(failure_of([&] { builder.build(throwing); }).status() == MDFA_ERROR_CANCELLED);

    Dfa first = Builder(dna).add(Motif(dna, "AC")).set_flags(MDFA_BUILD_LABELLED).set_method(MDFA_METHOD_SUBSET).build();
    const Dfa dfa = std::move(first);
    const uint32_t end = dfa.step(dfa.step(0, dfa.byte_map()['a']), 1);
    assert(first.state_count() == 0 && dfa.is_accepting(end) && dfa.labels(end) == std::vector<uint32_t>{0} && dfa.labels(0).empty());
    assert(Dfa::from_json(dfa.export_as(MDFA_FORMAT_JSON)).check_equivalent(dfa).passed());
    assert(Dfa::from_att(dna, dfa.export_as(MDFA_FORMAT_ATT)).check_minimal().minimal_states() == 3);
    assert(Dfa::from_table(dna, {0, 0, 0, 0}, 0, {}).check_equivalent(Dfa::compile(MDFA_ALPHABET_DNA, "AC")).word() == "AC");
}

static void searches(const Alphabet &dna) {
    Scoring scoring;
    scoring.set_pvalue(0.1).set_pseudocount(1).set_background({0.25, 0.25, 0.25, 0.25});
    MotifFile file = MotifFile::read(dna, ">M\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n", 0, scoring);
    assert(file.motifs[0].name() == "M" && file.motifs[0].pvalue() == 0.0625);
    assert(Motif::from_counts(dna, {9, 0, 0, 0, 0, 9, 0, 0}, scoring).threshold() == file.motifs[0].threshold());

    const Searcher searcher(Builder(dna).add(file.motifs[0]).add(Motif(dna, "GGGG").protect(1, 2).set_edits(1).set_name("g")));
    assert(searcher.motif_count() == 2 && searcher.motif(1).name() == "g" && !searcher.describe().empty());
    Scanner scanner(searcher);
    std::vector<uint64_t> ends;
    for (int chunk = 0; chunk < 200; chunk++) {
        for (const Hit &hit : scanner.feed("CACA")) {
            ends.push_back(hit.end);
        }
    }
    for (const Hit &hit : scanner.finish()) {
        ends.push_back(hit.end);
    }
    assert(ends.size() == 399 && ends.front() == 3 && ends.back() == 799);
    Hits none = scanner.scan("");
    assert(none.begin() == none.end());
}

static void statistics(const Alphabet &dna) {
    const Dfa dfa = Dfa::compile(MDFA_ALPHABET_DNA, "A");
    Sample sample(dna, 0);
    sample.add("AACC");
    assert(Statistics::for_sample(dfa, sample.estimate(), sample).mean() == 2);
    const Statistics coins(dfa, Model::markov(dna, 0, {}, {0.5, 0.5, 0, 0}), {1, 2});
    assert(std::abs(std::exp(coins.tails(2).ln_at_least) - 0.5) < 1e-12 && std::abs(std::exp(coins.ln_distribution(3)[3]) - 0.125) < 1e-12);
    assert(Statistics(dfa, Model::uniform(dna), {4}).standard_deviation() == std::sqrt(0.75));
}

static void motif_kinds(const Alphabet &dna) {
    const Motif regex = Motif::from_json(Motif::from_regex(dna, "A(CG)+", 3).to_json());
    assert(regex.is_regex() && regex.min_length() == 3 && regex.max_length() > 3 && !regex.is_matrix());
    assert(regex.text() == "A(CG)+" && dna.unknown() == MDFA_UNKNOWN_BREAK);
    const Motif real = Motif::from_real_scores(dna, {1.5, 0, 0, -0.5}, Scoring().set_relative_threshold(0.9));
    assert(real.threshold() > 0 && real.pvalue() == 0.25);
    const auto [file, format] = MotifReader(dna).set_flags(MDFA_READ_REGEX).set_max_repeat(2).set_format("").read(">x\nAC+\n");
    const auto &[motifs, notes] = file;
    assert(format == "fasta" && motifs.at(0).is_regex() && notes.empty());
    assert(Builder(dna).add(Motif(dna, "ACGTTG")).set_expected_length(9).remarks().empty());
    assert(Dfa::compile(MDFA_ALPHABET_DNA, "AC").export_c("own").find("own_step(") != std::string::npos);
}

static void records(const Alphabet &dna) {
    const Searcher searcher(Builder(dna).add(Motif(dna, "AACC")).add(Motif(dna, "GGTT")).set_flags(MDFA_BUILD_BOTH_STRANDS));
    Scanner scanner(searcher);
    std::string many;
    while (many.size() < 2000) many += "aacc";
    const Records texts{"TAACC", "", many};
    const auto hits = scanner.batch_hits(texts);
    assert(hits.size() == 1002 && hits[1].record == 0 && hits[1].found.motif == 1 && hits.back().record == 2);
    assert(searcher.hit_letters(hits[1].found, texts[0]) == "GGTT" && searcher.hit_cigar(hits[1].found, texts[0]) == "4=");
    assert(std::isnan(searcher.hit_pvalues({hits[0].found}).at(0)) && searcher.margin() >= 4);
    assert(scanner.piece_hits(many, 0, 1000).size() == 500 && scanner.piece_hits("CCAA", 0, 4, Scope::circular()).at(0).end == 6);
    assert(scanner.batch_mark(texts, Scope::linear().set_within(1, 4)) == (std::vector<bool>{false, false, true}));
    assert(scanner.batch_count(texts, 2, Scope::linear().set_regions({{1, 9}})) == (std::vector<uint64_t>{1, 1, 0, 0, 1, 1}));
    const RegionFile regions = RegionFile::read("chr 0 4\n");
    const auto assigned = scanner.set_flags(MDFA_SCAN_BEST).batch_assign(texts, Scope::linear().set_regions_of(regions, "chr"));
    assert(regions.record_name(0) == "chr" && regions.record_name(1).empty() && assigned[0].hit.end == 0 && assigned[2].rivals == 1);
    std::vector<uint64_t> ends(2);
    Scanner(searcher).batch_count_ends(texts, ends);
    assert(ends[0] == 501);
    const auto products = Pcr(searcher).set_length_range(0, 10).products({"", "AACCTAACC"});
    assert(products.size() == 1 && products[0].record == 1 && products[0].found.end == 9);
}

static void files(const Alphabet &dna) {
    std::istringstream first("@a/1 x\nAC\n+\nII\n@b/1\nG\n+\nI\n@c\nA\n+\nI\n"), second(">a/2\nTT\n>b/2\nCCC\n");
    SequenceReader reader = SequenceReader::from_stream(dna, first), mate = SequenceReader::from_stream(dna, second);
    reader.keep_raw();
    assert(reader.next_record() && mate.next_record() && reader.header() == "a/1 x" && mate.name() == "a/2");
    reader.check_mate(mate);
    assert(reader.next_letters() == "AC" && reader.raw() == "@a/1 x\nAC\n+\nII\n" && reader.note().empty());
    const RecordBatch batch = RecordBatch::read(reader, 1, &mate);
    assert(batch.field(MDFA_FIELD_LETTERS) == (Records{"G", "CCC"}) && batch.field(MDFA_FIELD_NAME) == (Records{"b/1", "b/2"}));
    assert(failure_of([&] { batch.field(MDFA_FIELD_RAW); }).status() == MDFA_ERROR_ARGUMENT);
    assert(failure_of([&] { RecordBatch::read(reader, 1, &reader); }).status() == MDFA_ERROR_ARGUMENT);
    assert(std::string(failure_of([&] { RecordBatch::read(reader, 1, &mate); }).what()).find("record 3") != std::string::npos);
    std::ifstream missing("/no/such/file");
    assert(failure_of([&] { SequenceReader::from_stream(dna, missing); }).status() == MDFA_ERROR_IO);
    assert(failure_of([&] { SequenceReader::from_path(dna, "/no/such/file"); }).status() == MDFA_ERROR_IO);
}

static void libraries(const Alphabet &dna) {
    Sample sample(dna, 2);
    sample.add("AACNAACNAC");
    assert(sample.length_counts() == (std::vector<std::pair<uint64_t, uint64_t>>{{2, 1}, {3, 2}}));
    const Model model = sample.estimate();
    std::vector<double> initial(16), transitions(64), copied(16);
    model.probabilities(initial, transitions);
    Model::markov(dna, model.order(), initial, transitions).probabilities(copied, transitions);
    // A is 5 of the 8 letters, and C follows 3 of those.
    assert(std::abs(initial[1] - 3.0 / 8) < 1e-12 && std::abs(copied[1] - 3.0 / 8) < 1e-12 && transitions[1] == 1);
    const Statistics wide = Statistics::for_motif(Motif(dna, "ACN(60)GG"), Model::uniform(dna), {319}, MDFA_STATS_APPROXIMATE_ALWAYS);
    assert(wide.is_approximate() && wide.mean() == 1);
    assert(Statistics::for_motif_in_sample(Motif(dna, "A"), Model::uniform(dna), sample).mean() == 2);
    assert(std::abs(Statistics::adjust({std::log(0.01), 0}).at(0) - std::log(0.02)) < 1e-12);
}

int main() {
    const Alphabet dna = Alphabet::dna();
    automata(dna);
    searches(dna);
    statistics(dna);
    motif_kinds(dna);
    records(dna);
    files(dna);
    libraries(dna);
    std::cout << "done\n";
}
