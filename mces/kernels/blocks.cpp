// EMS-GT, one block of the bit array at a time.
//
// The walk goes down the prefixes and keeps, for each l-mer, the mismatches that it has to spare.
// At a block it generates sequences' neighbourhoods as bits, from ready patterns, and intersects
// them. When few candidates are left it tests them one by one.
//
// A block is 256 cells of 256 bits. For DNA, four letters choose the cell and four the bit:
//
//     prefix GATTACA, cell ACGT, bit TTGA  ->  GATTACAACGTTTGA
#include <memory>
#include <utility>

#include "block_tables.hpp"

#define MCES_LOOPS "block_loops.hpp"
#include "each_path.hpp"

namespace mces {

int block_letters(int symbols) { return 2 * (8 / bits_for(symbols)); }

void search_blocks(const Instance& instance, Span<int64_t> prefixes, int depth, Search& search,
                   double effort) {
    const int bits = bits_for(instance.symbols);
    const auto kernel = bits == 2   ? MCES_ON_PATH(search_prefixes<2>)
                        : bits == 4 ? MCES_ON_PATH(search_prefixes<4>)
                                    : MCES_ON_PATH(search_prefixes<8>);
    kernel(instance, prefixes, depth, search, effort);
}

}  // namespace mces
