// The part of `mces._native` that `mces.kernels.library` calls.
#include <algorithm>

#include "bindings.hpp"
#include "library.hpp"

namespace mces {

namespace {
using Ints = Array<int64_t>;

py::tuple call_best_windows(Array<uint8_t> text, Ints starts, Ints turns, Array<int16_t> weights,
                            Ints widths, bool both) {
    require_sequences(text, starts);
    const py::ssize_t sequences = starts.size() - 1;
    require(turns.size() <= sequences, "a turn needs a sequence");
    for (py::ssize_t i = 0; i < sequences; ++i) {
        const int64_t length = starts.data()[i + 1] - starts.data()[i] - 1;
        require(length < 1 << 30, "a sequence has over a billion letters");
        const int64_t turn = i < turns.size() ? turns.data()[i] : 0;
        require(turn >= 0 && turn <= length, "a turn lies outside");
    }
    int64_t columns = 0;
    for (py::ssize_t i = 0; i < widths.size(); columns += widths.data()[i++])
        require(widths.data()[i] > 0 && widths.data()[i] <= INT16_MAX, "a width is impossible");
    require(weights.size() == 4 * columns, "a column has four weights");
    py::array_t<int16_t> scores({widths.size(), sequences});
    py::array_t<int32_t> places({widths.size(), turns.size()});
    released(best_windows, span(text), span(starts), span(turns), span(weights), span(widths), both,
             scores.mutable_data(), places.mutable_data());
    return py::make_tuple(scores, places);
}

Ints call_sum_by_level(Array<int16_t> scores, Ints shifts, Array<int32_t> summands) {
    require(summands.ndim() == 2 && summands.shape(1) == SUMMANDS, "a sequence has 8 summands");
    require(scores.size() == shifts.size() * summands.shape(0), "the scores do not fit");
    for (py::ssize_t i = 0; i < shifts.size(); ++i)
        require(shifts.data()[i] >= 0 && shifts.data()[i] < 16, "a shift is impossible");
    Ints sums({shifts.size(), py::ssize_t(LEVELS), py::ssize_t(SUMMANDS)});
    released(sum_by_level, scores.data(), span(shifts), span(summands), sums.mutable_data());
    return sums;
}
}  // namespace

void bind_library(py::module_& module) {
    module.def("best_windows", call_best_windows);
    module.def("sum_by_level", call_sum_by_level);
}

}  // namespace mces
