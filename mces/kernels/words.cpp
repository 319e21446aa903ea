// Counts the sequences that hold each of some distinct words.
//
//     ACGACG$TCG$CGT$, words ACG and TT  ->  1 and 0; with both strands 2 and 0
//
// One pass of an Aho-Corasick automaton finds the words of every length.
#include <algorithm>
#include <array>
#include <utility>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr size_t MOST_LETTERS = 2'000'000;  // of one automaton's words, which bounds its memory
constexpr int STREAMS = 8, STRETCH = 512, BATCH = STREAMS * STRETCH;
constexpr int32_t NONE = -1;

// A spelling is twice a word's number, plus 1 if it is the word's reverse complement.
class Automaton {
  public:
    Automaton(Span<uint64_t> words, Span<uint8_t> lengths, bool both) : tallies_(words.size) {
        build_trie(words, lengths, both);
        link_suffixes();
    }

    void count(Text text, uint32_t* counts) {
        uint32_t sequence = 1;
        for (size_t from = 0; from < text.size; from += BATCH) {
            const int size = std::min<size_t>(BATCH, text.size - from);
            const size_t lead = std::min<size_t>(from, MAX_WORD);
            std::fill(letters_, std::end(letters_), SEPARATOR);
            std::copy_n(&text[from - lead], lead + size, letters_ + MAX_WORD - lead);
            walk();
            int ends = 0, separators = 0;
            for (int i = 0; i < size; ++i) {
                const uint32_t move = visited_[i];
                visited_[ends] = move / 2;
                ends += move & 1;
                bounds_[separators] = ends;
                separators += letters_[MAX_WORD + i] == SEPARATOR;
            }
            bounds_[separators] = ends;
            for (int i = 0; i < ends; ++i) {
                visited_[i] = longest_[visited_[i]];
                __builtin_prefetch(&tallies_[visited_[i] / 2]);
            }
            for (int piece = 0, first = 0; piece <= separators; first = bounds_[piece++])
                tally(visited_ + first, bounds_[piece] - first, sequence + piece);
            sequence += separators;
        }
        for (Tally& tally : tallies_)
            *counts++ = std::exchange(tally.count, 0), tally.last_sequence = 0;
    }

  private:
    struct Tally {
        uint32_t count = 0, last_sequence = 0;
        int32_t shorter[2] = {NONE, NONE};  // the longest spelling that each of the two ends in
    };

    // A letter of all words at a time, so that states are numbered by depth.
    void build_trie(Span<uint64_t> words, Span<uint8_t> lengths, bool both) {
        struct Cursor {
            uint64_t rest;  // the next letter is highest
            uint32_t state;
            int32_t spelling;
        };
        std::vector<Cursor> cursors;
        for (size_t i = 0; i < words.size; ++i) {
            const int unused = 64 - 2 * lengths[i];
            const uint64_t mirror = reverse_complement(words[i], lengths[i]);
            cursors.push_back({words[i] << unused, 0, int32_t(2 * i)});
            if (both && mirror != words[i])
                cursors.push_back({mirror << unused, 0, int32_t(2 * i + 1)});
        }
        uint32_t states = 1;
        for (int depth = 1; !cursors.empty(); ++depth) {
            moves_.resize(states), longest_.resize(states + cursors.size(), NONE);
            size_t open = 0;
            for (const Cursor cursor : cursors) {
                uint32_t& move = moves_[cursor.state][cursor.rest >> 62];
                const bool is_new = !move, ends = lengths[cursor.spelling / 2] == depth;
                move += is_new * states;
                states += is_new;
                if (ends) longest_[move] = cursor.spelling;
                cursors[open] = {cursor.rest << 2, move, cursor.spelling};
                open += !ends;
            }
            cursors.resize(open);
        }
        moves_.resize(states), longest_.resize(states, NONE);
    }

    // A move becomes twice its state, plus 1 if a spelling ends there.
    void link_suffixes() {
        std::vector<uint32_t> suffixes(moves_.size());  // as moves
        for (size_t state = 0; state < moves_.size(); ++state) {
            const auto fallbacks = state ? moves_[suffixes[state] / 2] : Moves{};
            for (int letter = 0; letter < 4; ++letter) {
                const uint32_t child = moves_[state][letter], fallback = fallbacks[letter];
                const bool ends = longest_[child] != NONE || fallback & 1;
                suffixes[child] = fallback;  // without a child this is the root's, and is not read
                moves_[state][letter] = child ? 2 * child + ends : fallback;
            }
        }
        for (size_t state = 1; state < moves_.size(); ++state) {
            const int32_t own = longest_[state], shorter = longest_[suffixes[state] / 2];
            if (own == NONE)
                longest_[state] = shorter;
            else
                tallies_[own / 2].shorter[own % 2] = shorter;
        }
    }

    // Each step waits for memory, so several stretches are walked abreast. A state depends on the
    // last MAX_WORD letters alone, and each walk starts that much early.
    void walk() {
        const Moves* const moves = moves_.data();
        uint32_t states[STREAMS] = {};
        for (int at = 0; at < MAX_WORD + STRETCH; ++at) {
            uint32_t* const out = visited_ + std::max(at - MAX_WORD, 0);
            for (int s = 0; s < STREAMS; ++s) {
                const uint32_t letter = letters_[s * STRETCH + at];
                const uint32_t if_base = -uint32_t(letter < UNKNOWN);
                out[s * STRETCH] = states[s] = moves[states[s] / 2][letter & 3] & if_base;
            }
        }
    }

    // Counts the spellings, then those that they end in, and so on: no step has to branch.
    void tally(uint32_t* spellings, int count, uint32_t sequence) {
        Tally* const tallies = tallies_.data();
        for (int shorter = 0; count; count = std::exchange(shorter, 0)) {
            for (int i = 0; i < count; ++i) {
                const uint32_t spelling = spellings[i];
                Tally& tally = tallies[spelling / 2];
                tally.count += std::exchange(tally.last_sequence, sequence) != sequence;
                const int32_t next = tally.shorter[spelling % 2];
                spellings[shorter] = next;
                shorter += next != NONE;
            }
        }
    }

    using Moves = std::array<uint32_t, 4>;
    std::vector<Moves> moves_;
    std::vector<int32_t> longest_;  // the longest spelling that each state ends in
    std::vector<Tally> tallies_;
    uint8_t letters_[MAX_WORD + BATCH];
    uint32_t visited_[BATCH];
    uint16_t bounds_[BATCH + 1];  // of each sequence among the visited states
};
}  // namespace

// A row of counts for each text.
std::vector<uint32_t> count_words(Span<Text> texts, Span<uint64_t> words, Span<uint8_t> lengths,
                                  bool both) {
    std::vector<uint32_t> counts(texts.size * words.size);
    for (size_t from = 0, to = 0; from < words.size; from = to) {
        for (size_t letters = 0; to < words.size && letters < MOST_LETTERS; ++to)
            letters += lengths[to];
        Automaton automaton({&words[from], to - from}, {&lengths[from], to - from}, both);
        for (size_t i = 0; i < texts.size; ++i)
            automaton.count(texts[i], &counts[i * words.size + from]);
    }
    return counts;
}

}  // namespace mces
