// The part of `mces._native` that `mces.kernels.listing` calls.
#include "bindings.hpp"
#include "listing.hpp"

namespace mces {

namespace {
using Bytes = Array<uint8_t>;
using Ints = Array<int64_t>;
using Floats = Array<double>;

std::vector<std::string> as_strings(const py::list& cells) {
    std::vector<std::string> strings;
    for (py::handle cell : cells) strings.push_back(cell.cast<py::bytes>());
    return strings;
}

py::tuple call_list_sites(Bytes text, int64_t end, Floats weights, Ints widths, Floats thresholds,
                          bool both) {
    require(end >= 0 && end <= text.size() && end < 1 << 30, "the end lies outside the text");
    require(widths.size() == thresholds.size(), "each matrix needs a threshold");
    int64_t columns = 0;
    for (py::ssize_t i = 0; i < widths.size(); columns += widths.data()[i++])
        require(widths.data()[i] > 0 && widths.data()[i] <= INT16_MAX, "a width is impossible");
    require(weights.size() == 4 * columns, "a column has four weights");
    auto list =
        released(list_sites, span(text), end, span(weights), span(widths), span(thresholds), both);
    return py::make_tuple(to_array(list.positions), to_array(list.matrices), to_array(list.strands),
                          to_array(list.scores));
}

py::bytes call_format_sites(Bytes text, Ints starts, std::tuple<Ints, Ints, Bytes, Floats> columns,
                            py::list ids, Ints widths, py::list labels, Ints origins,
                            Bytes are_reverse, bool as_bed) {
    const SiteColumns sites{span(std::get<0>(columns)), span(std::get<1>(columns)),
                            span(std::get<2>(columns)), span(std::get<3>(columns))};
    const auto id_cells = as_strings(ids), label_cells = as_strings(labels);
    const RowParts parts{id_cells,     span(widths),  label_cells,
                         span(starts), span(origins), span(are_reverse)};
    const size_t count = sites.positions.size, sequences = label_cells.size();
    require(sites.matrices.size == count && sites.strands.size == count &&
                sites.scores.size == count && parts.widths.size == id_cells.size() &&
                parts.starts.size == sequences + 1 && parts.origins.size == sequences &&
                parts.are_reverse.size == sequences,
            "the columns differ in length");
    for (size_t i = 0; i < count; ++i) {
        const int64_t position = sites.positions[i], matrix = sites.matrices[i];
        require(size_t(matrix) < id_cells.size() && parts.widths[matrix] > 0 && position >= 0 &&
                    position < parts.starts[sequences] &&
                    position + parts.widths[matrix] <= text.size(),
                "a site lies outside the sequences");
    }
    return py::bytes(released(format_sites, span(text), sites, parts, as_bed));
}
}  // namespace

void bind_listing(py::module_& module) {
    module.def("list_sites", call_list_sites);
    module.def("format_sites", call_format_sites);
}

}  // namespace mces
