// The part of `mces._native` for exact search. Python calls it through `mces.kernels.exact`.
#include "bindings.hpp"
#include "exact.hpp"

namespace mces {

namespace {
// Keeps the arrays of a Python `Problem` alive beside the kernels' view of them.
struct HeldInstance {
    explicit HeldInstance(py::handle problem)
        : text(problem.attr("text")),
          windows(problem.attr("windows")),
          row_starts(problem.attr("row_starts")),
          view{span(text),
               span(windows),
               span(row_starts),
               problem.attr("length").cast<int>(),
               problem.attr("mismatches").cast<int>(),
               problem.attr("quorum").cast<int>(),
               problem.attr("symbols").cast<int>()} {
        require(
            view.mismatches >= 0 && view.mismatches < view.length && view.length <= LONGEST_MOTIF,
            "it takes 0 <= d < l <= 64");
        require(view.symbols >= 2 && view.symbols < NOTHING, "an alphabet has 2 to 126 symbols");
        require(view.quorum >= 1 && view.quorum <= view.sequences(), "the quorum cannot be met");
        require(view.row_starts[view.sequences()] == windows.size(),
                "the rows are not the windows'");
        for (size_t i = 0; i < view.windows.size; ++i)
            require(view.windows[i] >= 0 && view.windows[i] < text.size() - LONGEST_MOTIF,
                    "the text needs padding");
    }

    Array<uint8_t> text;
    Array<int32_t> windows;
    Array<int64_t> row_starts;
    Instance view;
};

// Runs a search that reports to `receiver`; or with None, returns its estimated seconds and rows.
template <class Kernel>
py::tuple drive(const py::object& receiver, Kernel kernel) {
    std::exception_ptr failure;
    auto hand_on = [&](Found& found, int64_t units_done) {
        py::gil_scoped_acquire acquire;
        try {
            if (PyErr_CheckSignals()) throw py::error_already_set();
            receiver(to_array(found.tokens), to_array(found.scores), to_array(found.holders),
                     units_done);
        } catch (...) {
            failure = std::current_exception();  // it cannot pass through cloned functions
        }
        return !failure;
    };
    Search search(receiver.is_none() ? Search::Receiver() : hand_on);
    released([&] { kernel(search); });
    if (failure) std::rethrow_exception(failure);
    return py::make_tuple(search.estimated_seconds(), search.estimated_rows());
}
}  // namespace

void bind_exact(py::module_& module) {
    using Units = Array<int64_t>;
    module.def("block_letters", block_letters);
    module.def("search_blocks", [](py::object problem, Units prefixes, int depth,
                                   py::object receiver, double effort) {
        const HeldInstance held(problem);
        require(depth == 0 || depth <= held.view.length - block_letters(held.view.symbols),
                "the prefixes reach into the blocks");
        return drive(receiver, [&](Search& search) {
            search_blocks(held.view, span(prefixes), depth, search, effort);
        });
    });
    module.def("search_neighbours",
               [](py::object problem, Units anchors, py::object receiver, double effort) {
                   const HeldInstance held(problem);
                   return drive(receiver, [&](Search& search) {
                       search_neighbours(held.view, span(anchors), search, effort);
                   });
               });
    module.def("search_stems",
               [](py::object problem, Units anchors, int rule, Array<double> pair_costs,
                  bool to_motifs, py::object receiver, double effort) {
                   const HeldInstance held(problem);
                   require(pair_costs.size() > held.view.length, "each distance needs a cost");
                   return drive(receiver, [&](Search& search) {
                       search_stems(held.view, span(anchors), StemRule(rule), span(pair_costs),
                                    to_motifs, search, effort);
                   });
               });
    module.def("nearest_windows", [](py::object problem, Array<uint8_t> motifs) {
        const HeldInstance held(problem);
        require(motifs.size() % held.view.length == 0, "a motif has l letters");
        auto nearest = released(nearest_windows, held.view, span(motifs));
        return py::make_tuple(to_array(nearest.distances), to_array(nearest.windows));
    });
}

}  // namespace mces
