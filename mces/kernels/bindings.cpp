// The module `mces._native`. Python calls it through `mces.kernels`.
#include "bindings.hpp"

#include "kernels.hpp"
#include "simd.hpp"

using namespace mces;
using Bytes = Array<uint8_t>;
using Starts = Array<int64_t>;

PYBIND11_MODULE(_native, module) {
    bind_contexts(module);
    bind_exact(module);
    bind_library(module);
    bind_refining(module);
    bind_listing(module);
    module.def("best_path", [] { return int(best_path()); });
    module.def("path_in_use", [] { return int(path_in_use); });
    module.def("use_path", [](int path) {
        require(path >= 0 && path <= int(best_path()), "this processor lacks that path");
        path_in_use = Path(path);
    });
    module.def("parse_fasta", [](Bytes bytes, Bytes table, uint8_t separator) {
        require(table.size() == 256, "the table needs a code for every byte");
        auto records = released(parse_fasta, span(bytes), span(table), separator);
        return py::make_tuple(to_array(records.text), py::bytes(records.names),
                              records.first_invalid);
    });
    module.def("join_pieces", [](Bytes text, Starts firsts, Starts lengths) {
        require(firsts.size() == lengths.size(), "each piece needs a length");
        for (py::ssize_t i = 0; i < firsts.size(); ++i)
            require(firsts.data()[i] >= 0 && lengths.data()[i] >= 0 &&
                        lengths.data()[i] <= text.size() - firsts.data()[i],
                    "a piece does not lie within the text");
        auto joined = released(join_pieces, span(text), span(firsts), span(lengths));
        return to_array(joined);
    });
    module.def("hash_sequences", [](Bytes text, Starts starts, uint64_t seed, bool both) {
        require_sequences(text, starts);
        auto hashes = released(hash_sequences, span(text), span(starts), seed, both);
        return to_array(hashes);
    });
    module.def("repeated_letters", [](Bytes text, Starts starts, bool both) {
        require_sequences(text, starts);
        auto repeated = released(repeated_letters, span(text), span(starts), both);
        return to_array(repeated);
    });
    module.def("shuffle_sequences", [](Bytes text, Starts starts, Array<uint64_t> seeds) {
        require_sequences(text, starts);
        require(seeds.size() + 1 == starts.size(), "each sequence needs a seed");
        auto shuffled = released(shuffle_sequences, span(text), span(starts), span(seeds));
        return to_array(shuffled);
    });
    module.def("frequent_words", [](Bytes text, Array<int32_t> suffixes, Array<int32_t> lcp,
                                    int min_length, Array<int64_t> slacks, bool both) {
        require(text.size() > 0 && text.data()[text.size() - 1] == SEPARATOR,
                "the text must end with a separator");
        require(suffixes.size() == text.size() && lcp.size() == text.size(),
                "the arrays are not those of the text");
        require(min_length >= 1 && min_length + slacks.size() - 1 <= MAX_WORD,
                "words have 1 to 32 letters");
        auto found = released(frequent_words, span(text), span(suffixes), lcp.mutable_data(),
                              min_length, span(slacks), both);
        return py::make_tuple(to_array(found.words), to_array(found.lengths),
                              to_array(found.counts));
    });
    module.def("count_words", [](py::list given, Array<uint64_t> words, Bytes lengths, bool both) {
        require(words.size() == lengths.size(), "each word needs a length");
        for (py::ssize_t i = 0; i < lengths.size(); ++i)
            require(lengths.data()[i] >= 1 && lengths.data()[i] <= MAX_WORD,
                    "words have 1 to 32 letters");
        std::vector<Bytes> kept;
        std::vector<Text> texts;
        for (const py::handle text : given)
            texts.push_back(span(kept.emplace_back(text.cast<Bytes>())));
        const Span<Text> all{texts.data(), texts.size()};
        auto counts = released(count_words, all, span(words), span(lengths), both);
        return to_array(counts);
    });
    module.def("find_overlaps", [](Array<uint64_t> words, Bytes lengths, bool both) {
        require(words.size() == lengths.size(), "each word needs a length");
        auto all = released(find_overlaps, span(words), span(lengths), both);
        return py::make_tuple(to_array(all.lengths), to_array(all.offsets), to_array(all.flips));
    });
    module.def("find_hits", [](Bytes text, Starts starts, Array<double> weights, double threshold,
                               bool both) {
        require_sequences(text, starts);
        require(weights.size() > 0 && weights.size() % 4 == 0, "a column has four weights");
        auto hits = released(find_hits, span(text), span(starts), span(weights), threshold, both);
        return py::make_tuple(to_array(hits.sequences), to_array(hits.positions),
                              to_array(hits.strands), to_array(hits.scores));
    });
    module.def("count_columns", [](Bytes text, Array<int64_t> positions, Bytes strands,
                                   Array<double> weights, int width, int flank) {
        require(positions.size() == strands.size() && positions.size() == weights.size(),
                "each window needs a strand and a weight");
        require(width > 0 && flank >= 0, "the width must be positive");
        auto counts = released(count_columns, span(text), span(positions), span(strands),
                               span(weights), width, flank);
        return to_array(counts);
    });
    module.def("mask_tandem_repeats", [](Bytes text) {
        auto masked = released(mask_tandem_repeats, span(text));
        return to_array(masked);
    });
    module.def("count_bases", [](Bytes text, Starts starts) {
        require_sequences(text, starts);
        auto counts = released(count_bases, span(text), span(starts));
        return to_array(counts);
    });
    module.def("count_triplets", [](Bytes text, Starts starts, Bytes groups, int group_count) {
        require_sequences(text, starts);
        require(groups.size() + 1 == starts.size(), "each sequence needs a group");
        auto counts = released(count_triplets, span(text), span(starts), span(groups), group_count);
        return to_array(counts);
    });
    module.def("score_chains", [](Bytes text, Array<int64_t> positions, Bytes groups,
                                  Array<double> chains, int width) {
        require(groups.size() == positions.size(), "each window needs a group");
        require(width > 0 && chains.size() % CHAIN_SIZE == 0, "a chain has 84 numbers");
        auto scores =
            released(score_chains, span(text), span(positions), span(groups), span(chains), width);
        return to_array(scores);
    });
}
