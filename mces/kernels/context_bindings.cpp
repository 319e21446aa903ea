// The part of `mces._native` that `mces.kernels.contexts` calls.
#include <algorithm>

#include "bindings.hpp"
#include "contexts.hpp"

namespace mces {

void bind_contexts(py::module_& module) {
    module.def("pair_contexts", [](Array<uint8_t> text, Array<int64_t> bounds) {
        require(bounds.size() % 4 == 0, "a pair has four bounds");
        for (const int64_t* at = bounds.data(); at < bounds.data() + bounds.size(); at += 4)
            require(at[0] >= 0 && std::is_sorted(at, at + 4) && at[3] <= text.size(),
                    "a pair's sites overlap, or do not lie within the text");
        auto found = released(pair_contexts, span(text), span(bounds));
        return py::make_tuple(to_array(found.words), to_array(found.hashes),
                              to_array(found.are_periodic));
    });
    module.def("count_families", [](Array<uint64_t> words, Array<int64_t> starts) {
        const int64_t *first = starts.data(), *end = first + starts.size();
        require(first < end && *first >= 0 && std::is_sorted(first, end) &&
                    end[-1] * CONTEXT_WORDS <= words.size(),
                "the cells do not lie within the contexts");
        auto families = released(count_families, span(words), span(starts));
        return to_array(families);
    });
}

}  // namespace mces
