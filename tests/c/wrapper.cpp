// Each class of motifdfa.hpp.
#include <motifdfa.hpp>

#include <cassert>
#include <cmath>
#include <iostream>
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

int main() {
    const Alphabet dna = Alphabet::dna();
    automata(dna);
    searches(dna);
    statistics(dna);
    std::cout << "done\n";
}
