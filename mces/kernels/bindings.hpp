// Passes numpy arrays to kernels and back, without copies and without the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <stdexcept>

#include "common.hpp"

namespace mces {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
Span<T> span(const Array<T>& array) {
    return {array.data(), size_t(array.size())};
}

template <class T>
py::array_t<T> to_array(std::vector<T>& values) {
    auto* kept = new std::vector<T>(std::move(values));
    py::capsule owner(kept, [](void* vector) { delete static_cast<std::vector<T>*>(vector); });
    return py::array_t<T>(kept->size(), kept->data(), owner);
}

template <class Kernel, class... Arguments>
auto released(Kernel kernel, Arguments... arguments) {
    py::gil_scoped_release release;
    return kernel(arguments...);
}

void bind_contexts(py::module_& module);
void bind_exact(py::module_& module);
void bind_library(py::module_& module);
void bind_refining(py::module_& module);
void bind_listing(py::module_& module);

inline void require(bool condition, const char* what) {
    if (!condition) throw std::invalid_argument(what);
}

inline void require_sequences(const Array<uint8_t>& text, const Array<int64_t>& starts) {
    require(starts.size() > 0 && starts.data()[0] >= 0 &&
                starts.data()[starts.size() - 1] <= text.size(),
            "the sequences do not lie within the text");
}

}  // namespace mces
