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
#include <istream>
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
using Product = mdfa_product;
// Whole records, which must outlive the call.
using Records = std::vector<std::string_view>;

// A hit or a product, with the index of its record.
template <class T> struct InRecord {
    size_t record;
    T found;
};

// A failed call. A place that does not apply is -1.
class Error : public std::runtime_error {
public:
    Error(mdfa_status status, const mdfa_error *error)
        : std::runtime_error(mdfa_error_message(error)), status_(status), motif_(mdfa_error_motif(error)),
          offset_(mdfa_error_offset(error)), line_(mdfa_error_line(error)),
          is_over_budget_(mdfa_error_is_over_budget(error)) {}

    mdfa_status status() const noexcept { return status_; }
    int64_t motif() const noexcept { return motif_; }
    int64_t offset() const noexcept { return offset_; }
    int64_t line() const noexcept { return line_; }
    bool is_over_budget() const noexcept { return is_over_budget_; }

private:
    mdfa_status status_;
    int64_t motif_, offset_, line_;
    bool is_over_budget_;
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

template <class Function, class Handle, class... Arguments>
std::string_view view(Function function, const Handle *handle, Arguments... arguments) noexcept {
    size_t length = 0;
    const char *first = function(handle, arguments..., &length);
    return {first, length};
}

// Binds a function to its handle and to the records, which it takes next as two arrays and a count.
// Calling the result supplies the remaining arguments.
template <class Function, class Handle> auto on_records(Function function, Handle *handle, const Records &records) {
    std::vector<const char *> starts;
    std::vector<size_t> lengths;
    for (const std::string_view record : records) {
        starts.push_back(record.data());
        lengths.push_back(record.size());
    }
    return [function, handle, starts = std::move(starts), lengths = std::move(lengths)](auto... arguments) {
        call(function, handle, starts.data(), lengths.data(), starts.size(), arguments...);
    };
}

// The results that one call may give.
constexpr size_t ROOM = 256;

// Calls `fill` with room for results and for their records, until it no longer fills that.
template <class T, class Fill> std::vector<InRecord<T>> drain(Fill fill) {
    std::vector<InRecord<T>> all;
    std::array<T, ROOM> found{};
    std::array<size_t, ROOM> records{};
    for (size_t count = ROOM; count == ROOM;) {
        fill(found.data(), records.data(), ROOM, &count);
        for (size_t index = 0; index < count; index++) {
            all.push_back({records[index], found[index]});
        }
    }
    return all;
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
    uint32_t unknown() const noexcept { return mdfa_alphabet_unknown(get()); }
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
    Scoring &set_relative_threshold(double share) { return set(mdfa_scoring_set_relative_threshold, share); }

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
    static Motif from_real_scores(const Alphabet &alphabet, const std::vector<double> &scores, const Scoring &scoring = {},
                                  const Budget &budget = {}) {
        return Motif(detail::make<mdfa_motif>(mdfa_motif_from_real_scores, alphabet.get(), scores.data(), scores.size(),
                                              scoring.get(), budget.get()));
    }
    static Motif from_regex(const Alphabet &alphabet, std::string_view regex, uint32_t max_repeat = 0) {
        return Motif(detail::make<mdfa_motif>(mdfa_motif_from_regex, alphabet.get(), regex.data(), regex.size(), max_repeat));
    }
    static Motif from_json(std::string_view data, const Budget &budget = {}) {
        return Motif(detail::make<mdfa_motif>(mdfa_motif_from_json, data.data(), data.size(), budget.get()));
    }

    Motif &set_name(const std::string &name) { return set(mdfa_motif_set_name, name.c_str()); }
    Motif &set_mismatches(uint32_t mismatches) { return set(mdfa_motif_set_mismatches, mismatches); }
    Motif &set_edits(uint32_t edits) { return set(mdfa_motif_set_edits, edits); }
    Motif &protect(uint32_t first, uint32_t last) { return set(mdfa_motif_protect, first, last); }

    std::string name() const { return get() ? mdfa_motif_name(get()) : ""; }
    int32_t threshold() const noexcept { return mdfa_motif_threshold(get()); }
    double pvalue() const noexcept { return mdfa_motif_pvalue(get()); }
    bool is_matrix() const noexcept { return mdfa_motif_is_matrix(get()); }
    bool is_regex() const noexcept { return mdfa_motif_is_regex(get()); }
    size_t min_length() const noexcept { return mdfa_motif_min_length(get()); }
    size_t max_length() const noexcept { return mdfa_motif_max_length(get()); }
    std::string text() const { return detail::text(mdfa_motif_text, get()); }
    std::string to_json(const Budget &budget = {}) const { return detail::text(mdfa_motif_to_json, get(), budget.get()); }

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
        const Handle file(detail::make<mdfa_motif_file>(mdfa_motif_file_read, alphabet.get(), data.data(), data.size(),
                                                        flags, scoring.get(), budget.get()));
        return copy_of(file.get());
    }

private:
    friend class MotifReader;
    using Handle = detail::Owner<mdfa_motif_file, mdfa_motif_file_free>;

    static MotifFile copy_of(const mdfa_motif_file *handle) {
        MotifFile result{{}, mdfa_motif_file_notes(handle)};
        for (uint32_t index = 0; index < mdfa_motif_file_motif_count(handle); index++) {
            result.motifs.push_back(Motif(detail::make<mdfa_motif>(mdfa_motif_copy, mdfa_motif_file_motif(handle, index))));
        }
        return result;
    }
};

class MotifReader : public detail::Owner<mdfa_motif_reader, mdfa_motif_reader_free> {
public:
    // The format stands apart, since structured bindings take a MotifFile as its two members.
    struct Result {
        MotifFile file;
        std::string format;
    };

    using Owner::Owner;
    explicit MotifReader(const Alphabet &alphabet, const Scoring &scoring = {})
        : Owner(detail::make<mdfa_motif_reader>(mdfa_motif_reader_new, alphabet.get(), scoring.get())) {}
    MotifReader &set_flags(uint32_t flags) { return set(mdfa_motif_reader_set_flags, flags); }
    MotifReader &set_format(const std::string &format) { return set(mdfa_motif_reader_set_format, format.c_str()); }
    MotifReader &set_max_repeat(uint32_t copies) { return set(mdfa_motif_reader_set_max_repeat, copies); }
    Result read(std::string_view data, const Budget &budget = {}) const {
        const MotifFile::Handle file(
            detail::make<mdfa_motif_file>(mdfa_motif_reader_read, get(), data.data(), data.size(), budget.get()));
        return {MotifFile::copy_of(file.get()), mdfa_motif_file_format(file.get())};
    }

private:
    template <class Function, class Argument> MotifReader &set(Function function, Argument argument) {
        detail::call(function, get(), argument);
        return *this;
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
    std::string export_c(const std::string &prefix = "motif", const Budget &budget = {}) const {
        return detail::text(mdfa_dfa_export_c, get(), prefix.c_str(), budget.get());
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
    Builder &set_expected_length(uint64_t letters) { return set(mdfa_builder_set_expected_length, letters); }
    std::string remarks(const Budget &budget = {}) const { return detail::text(mdfa_builder_remarks, get(), budget.get()); }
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
    size_t margin() const noexcept { return mdfa_searcher_margin(get()); }

    std::vector<double> hit_pvalues(const std::vector<Hit> &hits) const {
        std::vector<double> pvalues(hits.size());
        detail::call(mdfa_searcher_hit_pvalues, get(), hits.data(), hits.size(), pvalues.data());
        return pvalues;
    }
    std::string hit_letters(const Hit &hit, std::string_view record) const {
        // The call rejects a hit that is longer than its record.
        std::string letters(hit.end - hit.start <= record.size() ? hit.end - hit.start : 0, '\0');
        detail::call(mdfa_searcher_hit_letters, get(), &hit, record.data(), record.size(), letters.data(), letters.size());
        return letters;
    }
    std::string hit_cigar(const Hit &hit, std::string_view record, const Budget &budget = {}) const {
        return detail::text(mdfa_searcher_hit_cigar, get(), &hit, record.data(), record.size(), budget.get());
    }
};

class RegionFile : public detail::Owner<mdfa_region_file, mdfa_region_file_free> {
public:
    using Owner::Owner;
    static RegionFile read(std::string_view data, const Budget &budget = {}) {
        return RegionFile(detail::make<mdfa_region_file>(mdfa_region_file_read, data.data(), data.size(), budget.get()));
    }
    // Empty after the last.
    std::string_view record_name(size_t index) const noexcept { return detail::view(mdfa_region_file_record_name, get(), index); }
};

// A default-constructed one is whole linear records, and cannot be changed.
class Scope : public detail::Owner<mdfa_scope, mdfa_scope_free> {
public:
    using Owner::Owner;
    Scope() noexcept : Owner(nullptr) {}
    static Scope linear() { return Scope(detail::make<mdfa_scope>(mdfa_scope_new, uint32_t{MDFA_TOPOLOGY_LINEAR})); }
    static Scope circular() { return Scope(detail::make<mdfa_scope>(mdfa_scope_new, uint32_t{MDFA_TOPOLOGY_CIRCULAR})); }
    Scope &set_within(int64_t first, int64_t last) { return set(mdfa_scope_set_within, first, last); }
    Scope &set_regions(const std::vector<std::pair<uint64_t, uint64_t>> &regions) {
        std::vector<uint64_t> bounds;
        for (const auto &[start, end] : regions) {
            bounds.insert(bounds.end(), {start, end});
        }
        return set(mdfa_scope_set_regions, bounds.data(), regions.size());
    }
    Scope &set_regions_of(const RegionFile &file, std::string_view record_name) {
        return set(mdfa_scope_set_regions_of, file.get(), record_name.data(), record_name.size());
    }

private:
    template <class Function, class... Arguments> Scope &set(Function function, Arguments... arguments) {
        detail::call(function, get(), arguments...);
        return *this;
    }
};

// A record's best hit, which is all zeros if it has none, and how many other motifs have as good a one.
struct Assignment {
    Hit hit;
    uint32_t rivals;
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

        // It fetches the first hit at once. With no hit left, `hits_` is null, as in `end()`.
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

    // Refills the buffer as needed: from the text, and then, if the record ends, from the scanner's
    // remaining hits. Those have run out once a call leaves room.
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
    Scanner &set_flags(uint32_t flags) {
        detail::call(mdfa_scanner_set_flags, get(), flags);
        return *this;
    }

    std::vector<Hit> piece_hits(std::string_view record, size_t start, size_t end, const Scope &scope = {}) {
        reset();
        std::vector<Hit> hits;
        for (size_t count = detail::ROOM; count == detail::ROOM;) {
            const size_t before = hits.size();
            hits.resize(before + detail::ROOM);
            detail::call(mdfa_scanner_piece_hits, get(), record.data(), record.size(), scope.get(), start, end,
                         &hits[before], detail::ROOM, &count);
            hits.resize(before + count);
        }
        return hits;
    }
    std::vector<InRecord<Hit>> batch_hits(const Records &records, const Scope &scope = {}) {
        reset();
        const auto next = detail::on_records(mdfa_scanner_batch_hits, get(), records);
        return detail::drain<Hit>([&](auto... room) { next(scope.get(), room...); });
    }
    std::vector<bool> batch_mark(const Records &records, const Scope &scope = {}) {
        // A std::vector<bool> has no array of bool to write into.
        const auto marks = std::make_unique<bool[]>(records.size());
        detail::on_records(mdfa_scanner_batch_mark, get(), records)(scope.get(), marks.get());
        return std::vector<bool>(marks.get(), marks.get() + records.size());
    }
    std::vector<Assignment> batch_assign(const Records &records, const Scope &scope = {}) {
        std::vector<Hit> hits(records.size());
        std::vector<uint32_t> rivals(records.size());
        detail::on_records(mdfa_scanner_batch_assign, get(), records)(scope.get(), hits.data(), rivals.data());
        std::vector<Assignment> assignments;
        for (size_t index = 0; index < records.size(); index++) {
            assignments.push_back({hits[index], rivals[index]});
        }
        return assignments;
    }
    // A row of `motif_count` counts for each record.
    std::vector<uint64_t> batch_count(const Records &records, uint32_t motif_count, const Scope &scope = {}) {
        std::vector<uint64_t> counts(records.size() * motif_count);
        detail::on_records(mdfa_scanner_batch_count, get(), records)(scope.get(), counts.data(), size_t{motif_count});
        return counts;
    }
    // Adds to `counts`, which has an entry for each motif.
    void batch_count_ends(const Records &records, std::vector<uint64_t> &counts) {
        detail::on_records(mdfa_scanner_batch_count_ends, get(), records)(counts.data(), counts.size());
    }
};

class Pcr : public detail::Owner<mdfa_pcr, mdfa_pcr_free> {
public:
    using Owner::Owner;
    explicit Pcr(const Searcher &primers) : Owner(detail::make<mdfa_pcr>(mdfa_pcr_new, primers.get())) {}
    Pcr &set_length_range(uint64_t min_length, uint64_t max_length) {
        detail::call(mdfa_pcr_set_length_range, get(), min_length, max_length);
        return *this;
    }
    // mdfa_pcr_scan, and then all of mdfa_pcr_next_products.
    std::vector<InRecord<Product>> products(const Records &records, uint32_t topology = MDFA_TOPOLOGY_LINEAR,
                                            const Budget &budget = {}) {
        detail::on_records(mdfa_pcr_scan, get(), records)(topology, budget.get());
        return detail::drain<Product>([&](auto... room) { detail::call(mdfa_pcr_next_products, get(), room...); });
    }
};

// What it gives as a view is borrowed for as long as motifdfa.h says.
class SequenceReader : public detail::Owner<mdfa_sequence_reader, mdfa_sequence_reader_free> {
public:
    using Owner::Owner;
    static SequenceReader from_path(const Alphabet &alphabet, const std::string &path, const Budget &budget = {}) {
        return SequenceReader(
            detail::make<mdfa_sequence_reader>(mdfa_sequence_reader_from_path, alphabet.get(), path.c_str(), budget.get()));
    }
    // The stream must outlive the reader. An exception from it becomes an Error.
    static SequenceReader from_stream(const Alphabet &alphabet, std::istream &stream, const Budget &budget = {}) {
        return SequenceReader(detail::make<mdfa_sequence_reader>(mdfa_sequence_reader_from_callback, alphabet.get(), &relay,
                                                                 static_cast<void *>(&stream), budget.get()));
    }

    bool next_record() {
        bool found = false;
        detail::call(mdfa_sequence_reader_next_record, get(), &found);
        return found;
    }
    std::string_view header() const noexcept { return detail::view(mdfa_sequence_reader_header, get()); }
    std::string_view name() const noexcept { return detail::view(mdfa_sequence_reader_name, get()); }
    std::string_view next_letters() { return next(mdfa_sequence_reader_next_letters); }
    void keep_raw() { detail::call(mdfa_sequence_reader_keep_raw, get()); }
    std::string_view raw() { return next(mdfa_sequence_reader_raw); }
    void check_mate(const SequenceReader &mate) const { detail::call(mdfa_sequence_reader_check_mate, get(), mate.get()); }
    std::string_view note() const noexcept {
        const char *line = mdfa_sequence_reader_note(get());
        return line ? line : "";
    }

private:
    static int64_t relay(void *data, char *buffer, size_t capacity) noexcept {
        auto &stream = *static_cast<std::istream *>(data);
        try {
            // A stream that never opened has failed without reaching its end.
            const bool is_broken = stream.fail() && !stream.eof();
            return is_broken ? -1 : stream.rdbuf()->sgetn(buffer, static_cast<std::streamsize>(capacity));
        } catch (...) {
            return -1;
        }
    }
    template <class Function> std::string_view next(Function function) {
        const char *first = nullptr;
        size_t length = 0;
        detail::call(function, get(), &first, &length);
        return {first, length};
    }
};

class RecordBatch : public detail::Owner<mdfa_record_batch, mdfa_record_batch_free> {
public:
    using Owner::Owner;
    static RecordBatch read(SequenceReader &reader, size_t bytes, SequenceReader *mate = nullptr) {
        return RecordBatch(detail::make<mdfa_record_batch>(mdfa_record_batch_read, reader.get(), mate ? mate->get() : nullptr, bytes));
    }
    size_t record_count() const noexcept { return mdfa_record_batch_record_count(get()); }
    // Views into the batch.
    Records field(uint32_t kind) const & {
        const char *data = nullptr;
        const size_t *lengths = nullptr;
        detail::call(mdfa_record_batch_field, get(), kind, &data, &lengths);
        Records records;
        for (size_t index = 0; index < record_count(); index++) {
            records.emplace_back(data, lengths[index]);
            data += lengths[index];
        }
        return records;
    }
    void field(uint32_t) && = delete;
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
    uint32_t order() const noexcept { return mdfa_model_order(get()); }
    // Fills them. They must have the sizes that `markov` takes.
    void probabilities(std::vector<double> &initial, std::vector<double> &transitions) const {
        detail::call(mdfa_model_probabilities, get(), initial.data(), initial.size(), transitions.data(), transitions.size());
    }
};

class Sample : public detail::Owner<mdfa_sample, mdfa_sample_free> {
public:
    using Owner::Owner;
    Sample(const Alphabet &alphabet, uint32_t order, const Budget &budget = {})
        : Owner(detail::make<mdfa_sample>(mdfa_sample_new, alphabet.get(), order, budget.get())) {}
    void add(std::string_view text) { detail::call(mdfa_sample_add, get(), text.data(), text.size()); }
    Model estimate(const Budget &budget = {}) const { return Model(detail::make<mdfa_model>(mdfa_sample_estimate, get(), budget.get())); }
    // Each length, with how many stretches have it.
    std::vector<std::pair<uint64_t, uint64_t>> length_counts() const {
        size_t count = 0;
        const uint64_t *entries = mdfa_sample_length_counts(get(), &count);
        std::vector<std::pair<uint64_t, uint64_t>> pairs;
        for (size_t index = 0; index < count; index += 2) {
            pairs.emplace_back(entries[index], entries[index + 1]);
        }
        return pairs;
    }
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
    static Statistics for_motif(const Motif &motif, const Model &model, const std::vector<uint64_t> &lengths,
                                uint32_t flags = 0, const Budget &budget = {}) {
        return Statistics(detail::make<mdfa_statistics>(mdfa_statistics_for_motif, motif.get(), model.get(), lengths.data(),
                                                        lengths.size(), flags, budget.get()));
    }
    static Statistics for_motif_in_sample(const Motif &motif, const Model &model, const Sample &sample, uint32_t flags = 0,
                                          const Budget &budget = {}) {
        return Statistics(detail::make<mdfa_statistics>(mdfa_statistics_for_motif_in_sample, motif.get(), model.get(),
                                                        sample.get(), flags, budget.get()));
    }
    static std::vector<double> adjust(std::vector<double> ln_pvalues) {
        detail::call(mdfa_statistics_adjust, ln_pvalues.data(), ln_pvalues.size());
        return ln_pvalues;
    }

    bool is_approximate() const noexcept { return mdfa_statistics_is_approximate(get()); }
    double mean() const noexcept { return mdfa_statistics_mean(get()); }
    double standard_deviation() const noexcept { return mdfa_statistics_standard_deviation(get()); }
    Tails tails(uint64_t count, const Budget &budget = {}) const {
        Tails found{};
        detail::call(mdfa_statistics_tails, get(), count, budget.get(), &found.ln_at_least, &found.ln_at_most);
        return found;
    }
    // ln P(N = k) for k from 0 to `max_count`.
    std::vector<double> ln_distribution(uint64_t max_count, const Budget &budget = {}) const {
        // In two steps, since max_count + 1 could wrap round to 0.
        std::vector<double> logs(max_count);
        logs.emplace_back();
        detail::call(mdfa_statistics_ln_distribution, get(), budget.get(), logs.data(), logs.size());
        return logs;
    }
};

} // namespace motifdfa

#endif
