// Eight threads share one searcher and one automaton. Each has a scanner of its own.
#include <future>
#include <iostream>
#include <string>
#include <vector>

#include <motifdfa.hpp>

int main() try {
    const auto dna = motifdfa::Alphabet::dna();
    motifdfa::Builder builder(dna);
    builder.add(motifdfa::Motif(dna, "TATAWAWR").set_mismatches(1)).set_flags(MDFA_BUILD_BOTH_STRANDS);
    const motifdfa::Searcher searcher(builder);
    const motifdfa::Dfa dfa = builder.build();

    const auto search = [&](int copies) {
        std::string text;
        for (int copy = 0; copy < copies; copy++) {
            text += "GGCTATAAAAGGCCGCCTTTTCTAGCC";
        }
        motifdfa::Scanner scanner(searcher);
        int hits = 0, exact = 0;
        for (const motifdfa::Hit &hit : scanner.scan(text)) {
            hits += 1;
            exact += hit.errors == 0;
        }
        return std::to_string(hits) + " hits, " + std::to_string(exact) + " exact, at " +
               std::to_string(dfa.count_ends(text)) + " ends";
    };
    std::vector<std::future<std::string>> results;
    for (int thread = 1; thread <= 8; thread++) {
        results.push_back(std::async(std::launch::async, search, 100 * thread));
    }
    for (auto &result : results) {
        std::cout << result.get() << '\n';
    }
} catch (const motifdfa::Error &error) {
    std::cerr << error.what() << '\n';
    return 2;
}
