// Copies pieces of a text into a new one, each as a sequence.
//
//     ACGT$TTG$, pieces of 2 letters from 5 and from 1  ->  TT$CG$
#include <numeric>

#include "kernels.hpp"

namespace mces {

std::vector<uint8_t> join_pieces(Text text, Span<int64_t> firsts, Span<int64_t> lengths) {
    std::vector<uint8_t> joined;
    joined.reserve(std::accumulate(lengths.data, lengths.data + lengths.size, lengths.size));
    for (size_t i = 0; i < firsts.size; ++i) {
        joined.insert(joined.end(), text.data + firsts[i], text.data + firsts[i] + lengths[i]);
        joined.push_back(SEPARATOR);
    }
    return joined;
}

}  // namespace mces
