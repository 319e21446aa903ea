// The part of `mces._native` that `mces.kernels.refining` calls.
#include "bindings.hpp"
#include "refining.hpp"

namespace mces {

void bind_refining(py::module_& module) {
    module.def("shuffle_stretches", [](Array<uint8_t> text, Array<int64_t> starts,
                                       Array<uint64_t> seeds, int step) {
        require_sequences(text, starts);
        require(seeds.size() + 1 == starts.size(), "each sequence needs a seed");
        require(step >= 2, "a stretch has two steps or more");
        auto shuffled = released(shuffle_stretches, span(text), span(starts), span(seeds), step);
        return to_array(shuffled);
    });
    module.def("least_hashes", [](Array<uint8_t> text, Array<int64_t> starts, bool both) {
        require_sequences(text, starts);
        auto hashes = released(least_hashes, span(text), span(starts), both);
        return to_array(hashes);
    });
    module.def("count_gapped_words", [](Array<uint8_t> text, int half, int gap, bool both) {
        require(half >= 1 && half <= 6 && gap >= 0 && 2 * half + gap <= MAX_WORD,
                "a half has 1 to 6 letters, and the word up to 32");
        auto counts = released(count_gapped_words, span(text), half, gap, both);
        return to_array(counts);
    });
    // Too short a call to release the GIL for.
    module.def("best_cosines", [](Array<double> matrix, Array<double> other) {
        require(matrix.size() % 4 == 0 && other.size() % 4 == 0, "a column has four cells");
        const Cosines best = best_cosines(span(matrix), span(other));
        return py::make_tuple(best.whole, best.covered, best.offset, best.flipped);
    });
}

}  // namespace mces
