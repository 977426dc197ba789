// motifdfa for C++17: move-only owners, exceptions, and hits in a range-for. MIT licence.
//
// Each method is the C function of the same name, and motifdfa.h says what it does. A const method
// may run on many threads at once. `get()` gives the handle for any C function, and each class can
// adopt a handle that one made.
#ifndef MOTIFDFA_HPP
#define MOTIFDFA_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "motifdfa.h"

namespace motifdfa {

using Hit = mdfa_hit;

// A failed call. A place that does not apply is -1.
class Error : public std::runtime_error {
public:
    Error(mdfa_status status, const mdfa_error *error)
        : std::runtime_error(mdfa_error_message(error)), status_(status), motif_(mdfa_error_motif(error)),
          offset_(mdfa_error_offset(error)), line_(mdfa_error_line(error)) {}

    mdfa_status status() const noexcept { return status_; }
    int64_t motif() const noexcept { return motif_; }
    int64_t offset() const noexcept { return offset_; }
    int64_t line() const noexcept { return line_; }

private:
    mdfa_status status_;
    int64_t motif_, offset_, line_;
};

namespace detail {

template <class T, void (*Free)(T *)> class Owner {
public:
    explicit Owner(T *handle) noexcept : handle_(handle) {}
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

private:
    struct Deleter {
        void operator()(T *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<T, Deleter> handle_;
};

template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    mdfa_error *error = nullptr;
    const mdfa_status status = function(arguments..., &error);
    const Owner<mdfa_error, mdfa_error_free> owner(error);
    if (status != MDFA_OK) {
        throw Error(status, error);
    }
}

template <class T, class Function, class... Arguments> T *make(Function function, Arguments... arguments) {
    T *made = nullptr;
    call(function, arguments..., &made);
    return made;
}

template <class Function, class... Arguments> std::string text(Function function, Arguments... arguments) {
    const Owner<mdfa_buffer, mdfa_buffer_free> buffer(make<mdfa_buffer>(function, arguments...));
    return {mdfa_buffer_data(buffer.get()), mdfa_buffer_length(buffer.get())};
}

} // namespace detail

// A default-constructed one is the default budget, and cannot be changed.
class Budget : public detail::Owner<mdfa_budget, mdfa_budget_free> {
public:
    // Hears the states and bytes so far, and returns whether to cancel. An exception cancels too.
    using Callback = std::function<bool(uint64_t states, uint64_t bytes)>;

    using Owner::Owner;
    Budget() noexcept : Owner(nullptr) {}
    explicit Budget(size_t max_memory, Callback progress = {}) : Owner(detail::make<mdfa_budget>(mdfa_budget_new)) {
        detail::call(mdfa_budget_set_max_memory, get(), max_memory);
        if (progress) {
            progress_ = std::make_unique<Callback>(std::move(progress));
            detail::call(mdfa_budget_set_progress, get(), &relay, progress_.get());
        }
    }

private:
    static int32_t relay(void *callback, uint64_t states, uint64_t bytes) noexcept {
        try {
            return (*static_cast<Callback *>(callback))(states, bytes);
        } catch (...) {
            return 1;
        }
    }
    std::unique_ptr<Callback> progress_;
};

class Alphabet : public detail::Owner<mdfa_alphabet, mdfa_alphabet_free> {
public:
    using Owner::Owner;
    static Alphabet dna(uint32_t unknown = MDFA_UNKNOWN_BREAK) {
        return Alphabet(detail::make<mdfa_alphabet>(mdfa_alphabet_new, uint32_t{MDFA_ALPHABET_DNA}, unknown));
    }
    static Alphabet protein(uint32_t unknown = MDFA_UNKNOWN_BREAK) {
        return Alphabet(detail::make<mdfa_alphabet>(mdfa_alphabet_new, uint32_t{MDFA_ALPHABET_PROTEIN}, unknown));
    }
    static Alphabet from_letters(std::string_view letters, uint32_t unknown = MDFA_UNKNOWN_BREAK) {
        return Alphabet(detail::make<mdfa_alphabet>(mdfa_alphabet_from_letters, letters.data(), letters.size(), unknown));
    }
};

class Scoring : public detail::Owner<mdfa_scoring, mdfa_scoring_free> {
public:
    using Owner::Owner;
    Scoring() : Owner(detail::make<mdfa_scoring>(mdfa_scoring_new)) {}
    Scoring &set_pseudocount(double pseudocount) { return set(mdfa_scoring_set_pseudocount, pseudocount); }
    Scoring &set_background(const std::vector<double> &frequencies) {
        return set(mdfa_scoring_set_background, frequencies.data(), frequencies.size());
    }
    Scoring &set_pvalue(double pvalue) { return set(mdfa_scoring_set_pvalue, pvalue); }
    Scoring &set_threshold(int32_t threshold) { return set(mdfa_scoring_set_threshold, threshold); }

private:
    template <class Function, class... Arguments> Scoring &set(Function function, Arguments... arguments) {
        detail::call(function, get(), arguments...);
        return *this;
    }
};

class Motif : public detail::Owner<mdfa_motif, mdfa_motif_free> {
public:
    using Owner::Owner;
    Motif(const Alphabet &alphabet, std::string_view pattern)
        : Owner(detail::make<mdfa_motif>(mdfa_motif_from_pattern, alphabet.get(), pattern.data(), pattern.size())) {}
    static Motif from_scores(const Alphabet &alphabet, const std::vector<int32_t> &scores, const Scoring &scoring = {},
                             const Budget &budget = {}) {
        return Motif(detail::make<mdfa_motif>(mdfa_motif_from_scores, alphabet.get(), scores.data(), scores.size(),
                                              scoring.get(), budget.get()));
    }
    static Motif from_counts(const Alphabet &alphabet, const std::vector<double> &counts, const Scoring &scoring = {},
                             const Budget &budget = {}) {
        return Motif(detail::make<mdfa_motif>(mdfa_motif_from_counts, alphabet.get(), counts.data(), counts.size(),
                                              scoring.get(), budget.get()));
    }

    Motif &set_name(const std::string &name) { return set(mdfa_motif_set_name, name.c_str()); }
    Motif &set_mismatches(uint32_t mismatches) { return set(mdfa_motif_set_mismatches, mismatches); }
    Motif &set_edits(uint32_t edits) { return set(mdfa_motif_set_edits, edits); }
    Motif &protect(uint32_t first, uint32_t last) { return set(mdfa_motif_protect, first, last); }

    std::string name() const { return get() ? mdfa_motif_name(get()) : ""; }
    int32_t threshold() const noexcept { return mdfa_motif_threshold(get()); }
    double pvalue() const noexcept { return mdfa_motif_pvalue(get()); }

private:
    template <class Function, class... Arguments> Motif &set(Function function, Arguments... arguments) {
        detail::call(function, get(), arguments...);
        return *this;
    }
};

struct MotifFile {
    std::vector<Motif> motifs;
    std::string notes;

    static MotifFile read(const Alphabet &alphabet, std::string_view data, uint32_t flags = 0,
                          const Scoring &scoring = {}, const Budget &budget = {}) {
        const detail::Owner<mdfa_motif_file, mdfa_motif_file_free> file(detail::make<mdfa_motif_file>(
            mdfa_motif_file_read, alphabet.get(), data.data(), data.size(), flags, scoring.get(), budget.get()));
        MotifFile result{{}, mdfa_motif_file_notes(file.get())};
        for (uint32_t index = 0; index < mdfa_motif_file_motif_count(file.get()); index++) {
            result.motifs.push_back(Motif(detail::make<mdfa_motif>(mdfa_motif_copy, mdfa_motif_file_motif(file.get(), index))));
        }
        return result;
    }
};

class Verdict : public detail::Owner<mdfa_verdict, mdfa_verdict_free> {
public:
    using Owner::Owner;
    uint32_t kind() const noexcept { return mdfa_verdict_kind(get()); }
    bool passed() const noexcept { return kind() == MDFA_VERDICT_PASSED; }
    uint32_t state(uint32_t index) const noexcept { return mdfa_verdict_state(get(), index); }
    std::string word() const { return std::string(std::string_view(mdfa_verdict_word(get()), mdfa_verdict_word_length(get()))); }
    uint32_t minimal_states() const noexcept { return mdfa_verdict_minimal_states(get()); }
};

class Dfa : public detail::Owner<mdfa_dfa, mdfa_dfa_free> {
public:
    using Owner::Owner;
    static Dfa compile(uint32_t alphabet, const std::string &pattern, uint32_t mismatches = 0) {
        return Dfa(detail::make<mdfa_dfa>(mdfa_compile, alphabet, pattern.c_str(), mismatches));
    }
    static Dfa from_table(const Alphabet &alphabet, const std::vector<uint32_t> &table, uint32_t start,
                          const std::vector<uint32_t> &accepting, const Budget &budget = {}) {
        return Dfa(detail::make<mdfa_dfa>(mdfa_dfa_from_table, alphabet.get(), table.data(), table.size(), start,
                                          accepting.data(), accepting.size(), budget.get()));
    }
    static Dfa from_att(const Alphabet &alphabet, std::string_view data, const Budget &budget = {}) {
        return Dfa(detail::make<mdfa_dfa>(mdfa_dfa_from_att, alphabet.get(), data.data(), data.size(), budget.get()));
    }
    static Dfa from_json(std::string_view data, const Budget &budget = {}) {
        return Dfa(detail::make<mdfa_dfa>(mdfa_dfa_from_json, data.data(), data.size(), budget.get()));
    }

    uint32_t state_count() const noexcept { return mdfa_dfa_state_count(get()); }
    uint32_t letter_count() const noexcept { return mdfa_dfa_letter_count(get()); }
    const uint32_t *transitions() const noexcept { return mdfa_dfa_transitions(get()); }
    const uint8_t *byte_map() const noexcept { return mdfa_dfa_byte_map(get()); }
    uint32_t step(uint32_t state, uint32_t letter) const noexcept { return mdfa_dfa_step(get(), state, letter); }
    bool is_accepting(uint32_t state) const noexcept { return mdfa_dfa_is_accepting(get(), state); }
    bool is_accepting_at_end(uint32_t state) const noexcept { return mdfa_dfa_is_accepting_at_end(get(), state); }
    std::vector<uint32_t> labels(uint32_t state) const { return list(mdfa_dfa_labels, state); }
    std::vector<uint32_t> labels_at_end(uint32_t state) const { return list(mdfa_dfa_labels_at_end, state); }

    uint64_t count_ends(std::string_view text) const {
        uint64_t found = 0;
        detail::call(mdfa_dfa_count_ends, get(), text.data(), text.size(), &found);
        return found;
    }
    Verdict check_equivalent(const Dfa &other, const Budget &budget = {}) const {
        return Verdict(detail::make<mdfa_verdict>(mdfa_dfa_check_equivalent, get(), other.get(), budget.get()));
    }
    Verdict check_minimal(const Budget &budget = {}) const {
        return Verdict(detail::make<mdfa_verdict>(mdfa_dfa_check_minimal, get(), budget.get()));
    }
    std::string describe() const { return detail::text(mdfa_dfa_describe, get()); }
    // mdfa_dfa_export, whose verb is a keyword here.
    std::string export_as(uint32_t format, const Budget &budget = {}) const {
        return detail::text(mdfa_dfa_export, get(), format, budget.get());
    }

private:
    template <class Function> std::vector<uint32_t> list(Function function, uint32_t state) const {
        size_t length = 0;
        const uint32_t *first = function(get(), state, &length);
        return {first, first + length};
    }
};

class Builder : public detail::Owner<mdfa_builder, mdfa_builder_free> {
public:
    using Owner::Owner;
    explicit Builder(const Alphabet &alphabet) : Owner(detail::make<mdfa_builder>(mdfa_builder_new, alphabet.get())) {}
    Builder &add(const Motif &motif) { return set(mdfa_builder_add, motif.get()); }
    Builder &set_flags(uint32_t flags) { return set(mdfa_builder_set_flags, flags); }
    Builder &set_method(uint32_t method) { return set(mdfa_builder_set_method, method); }
    Dfa build(const Budget &budget = {}) const { return Dfa(detail::make<mdfa_dfa>(mdfa_builder_build, get(), budget.get())); }

private:
    template <class Function, class Argument> Builder &set(Function function, Argument argument) {
        detail::call(function, get(), argument);
        return *this;
    }
};

class Searcher : public detail::Owner<mdfa_searcher, mdfa_searcher_free> {
public:
    using Owner::Owner;
    explicit Searcher(const Builder &builder, const Budget &budget = {})
        : Owner(detail::make<mdfa_searcher>(mdfa_searcher_new, builder.get(), budget.get())) {}
    uint32_t motif_count() const noexcept { return mdfa_searcher_motif_count(get()); }
    Motif motif(uint32_t index) const { return Motif(detail::make<mdfa_motif>(mdfa_motif_copy, mdfa_searcher_motif(get(), index))); }
    std::string describe() const { return detail::text(mdfa_searcher_describe, get()); }
};

// The hits of one pass of a scanner, for one loop. The scanner and the text must outlive it.
class Hits {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Hit;
        using difference_type = std::ptrdiff_t;
        using pointer = const Hit *;
        using reference = const Hit &;

        explicit iterator(Hits *hits = nullptr) : hits_(hits) { ++*this; }
        reference operator*() const noexcept { return hit_; }
        pointer operator->() const noexcept { return &hit_; }
        iterator &operator++() {
            hits_ = hits_ && hits_->take(hit_) ? hits_ : nullptr;
            return *this;
        }
        iterator operator++(int) {
            const iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const iterator &other) const noexcept { return hits_ == other.hits_; }
        bool operator!=(const iterator &other) const noexcept { return hits_ != other.hits_; }

    private:
        Hits *hits_;
        Hit hit_{};
    };

    Hits(const Hits &) = delete;
    Hits &operator=(const Hits &) = delete;
    iterator begin() { return iterator(this); }
    iterator end() { return iterator(); }

private:
    friend class Scanner;
    Hits(mdfa_scanner *scanner, std::string_view rest, bool ends_record) noexcept
        : scanner_(scanner), rest_(rest), ends_record_(ends_record) {}

    bool take(Hit &hit) {
        while (next_ == count_ && (!rest_.empty() || ends_record_)) {
            next_ = 0;
            if (rest_.empty()) {
                detail::call(mdfa_scanner_finish, scanner_, buffer_.data(), buffer_.size(), &count_);
                ends_record_ = count_ == buffer_.size();
            } else {
                size_t consumed = 0;
                detail::call(mdfa_scanner_feed, scanner_, rest_.data(), rest_.size(), buffer_.data(), buffer_.size(),
                             &consumed, &count_);
                rest_.remove_prefix(consumed);
            }
        }
        if (next_ == count_) {
            return false;
        }
        hit = buffer_[next_++];
        return true;
    }

    mdfa_scanner *scanner_;
    std::string_view rest_;
    bool ends_record_;
    std::array<Hit, 64> buffer_;
    size_t next_ = 0, count_ = 0;
};

class Scanner : public detail::Owner<mdfa_scanner, mdfa_scanner_free> {
public:
    using Owner::Owner;
    explicit Scanner(const Searcher &searcher) : Owner(detail::make<mdfa_scanner>(mdfa_scanner_new, searcher.get())) {}

    // The hits of `text` as a whole record.
    [[nodiscard]] Hits scan(std::string_view text) & {
        reset();
        return Hits(get(), text, true);
    }
    // A record in chunks. The work happens in the loop over the result, so run each to its end.
    [[nodiscard]] Hits feed(std::string_view chunk) & { return Hits(get(), chunk, false); }
    // A temporary string would be gone before the loop starts.
    template <class Allocator> void scan(std::basic_string<char, std::char_traits<char>, Allocator> &&) & = delete;
    template <class Allocator> void feed(std::basic_string<char, std::char_traits<char>, Allocator> &&) & = delete;
    [[nodiscard]] Hits finish() & { return Hits(get(), {}, true); }
    void reset() noexcept { mdfa_scanner_reset(get()); }
};

class Model : public detail::Owner<mdfa_model, mdfa_model_free> {
public:
    using Owner::Owner;
    static Model uniform(const Alphabet &alphabet) { return Model(detail::make<mdfa_model>(mdfa_model_uniform, alphabet.get())); }
    static Model markov(const Alphabet &alphabet, uint32_t order, const std::vector<double> &initial,
                        const std::vector<double> &transitions, const Budget &budget = {}) {
        return Model(detail::make<mdfa_model>(mdfa_model_markov, alphabet.get(), order, initial.data(), initial.size(),
                                              transitions.data(), transitions.size(), budget.get()));
    }
};

class Sample : public detail::Owner<mdfa_sample, mdfa_sample_free> {
public:
    using Owner::Owner;
    Sample(const Alphabet &alphabet, uint32_t order, const Budget &budget = {})
        : Owner(detail::make<mdfa_sample>(mdfa_sample_new, alphabet.get(), order, budget.get())) {}
    void add(std::string_view text) { detail::call(mdfa_sample_add, get(), text.data(), text.size()); }
    Model estimate(const Budget &budget = {}) const { return Model(detail::make<mdfa_model>(mdfa_sample_estimate, get(), budget.get())); }
};

struct Tails {
    double ln_at_least;
    double ln_at_most;
};

class Statistics : public detail::Owner<mdfa_statistics, mdfa_statistics_free> {
public:
    using Owner::Owner;
    Statistics(const Dfa &dfa, const Model &model, const std::vector<uint64_t> &lengths, const Budget &budget = {})
        : Owner(detail::make<mdfa_statistics>(mdfa_statistics_new, dfa.get(), model.get(), lengths.data(), lengths.size(),
                                              budget.get())) {}
    static Statistics for_sample(const Dfa &dfa, const Model &model, const Sample &sample, const Budget &budget = {}) {
        return Statistics(detail::make<mdfa_statistics>(mdfa_statistics_for_sample, dfa.get(), model.get(), sample.get(), budget.get()));
    }

    double mean() const noexcept { return mdfa_statistics_mean(get()); }
    double standard_deviation() const noexcept { return mdfa_statistics_standard_deviation(get()); }
    Tails tails(uint64_t count, const Budget &budget = {}) const {
        Tails found{};
        detail::call(mdfa_statistics_tails, get(), count, budget.get(), &found.ln_at_least, &found.ln_at_most);
        return found;
    }
    // ln P(N = k) for k from 0 to `max_count`.
    std::vector<double> ln_distribution(uint64_t max_count, const Budget &budget = {}) const {
        std::vector<double> logs(max_count);
        logs.emplace_back();
        detail::call(mdfa_statistics_ln_distribution, get(), budget.get(), logs.data(), logs.size());
        return logs;
    }
};

} // namespace motifdfa

#endif
