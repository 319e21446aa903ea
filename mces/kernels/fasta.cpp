// Splits whole FASTA records, with LF line ends, into letters and names.
//
//     ">a first\nAC\nGT\n>b\nNA\n"  ->  text 0 1 2 3 5 4 0 5, names "a b "
//
// `table` gives each byte's code, or says that it is skipped or invalid.
#include <algorithm>
#include <cstring>

#include "kernels.hpp"

namespace mces {

namespace {
constexpr uint8_t SKIPPED = 254, INVALID = 255;

bool is_blank(uint8_t byte) { return byte <= ' '; }

bool is_comment(uint8_t first, bool is_letter) {
    return !is_letter && (first == ';' || first == '#');
}

void append_name(const uint8_t* from, const uint8_t* end, std::string& names) {
    while (from < end && is_blank(*from)) ++from;
    const uint8_t* stop = from;
    while (stop < end && !is_blank(*stop)) ++stop;
    names.append(from, stop).push_back(' ');
}

// Most lines have nothing to skip or refuse, and then no letter has to wait for the one before.
bool translate_plain(const uint8_t* from, const uint8_t* end, const uint8_t* codes,
                     uint8_t* __restrict out) {
    const ptrdiff_t size = end - from;
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < size; ++i) out[i] = codes[from[i]];
    uint8_t highest = 0;
    for (ptrdiff_t i = 0; i < size; ++i) highest = std::max(highest, out[i]);
    return highest < SKIPPED;
}
}  // namespace

Records parse_fasta(Text bytes, Text table, uint8_t separator) {
    Records records;
    records.text.resize(bytes.size + 1);
    uint8_t* out = records.text.data();
    const uint8_t* const codes = table.data;
    const uint8_t *at = bytes.data, *const end = at + bytes.size;
    bool in_record = false;
    while (at < end) {
        auto line_end = static_cast<const uint8_t*>(std::memchr(at, '\n', end - at));
        if (!line_end) line_end = end;
        while (at < line_end && is_blank(*at) && codes[*at] == SKIPPED) ++at;
        if (at < line_end && *at == '>') {
            if (in_record) *out++ = separator;
            in_record = true;
            append_name(at + 1, line_end, records.names);
        } else if (at < line_end && !is_comment(*at, in_record && codes[*at] != INVALID)) {
            if (in_record && translate_plain(at, line_end, codes, out)) {
                out += line_end - at;
                at = line_end;
            }
            for (; at < line_end; ++at) {
                const uint8_t code = codes[*at];
                if (code == INVALID || !in_record) {
                    records.first_invalid = at - bytes.data;
                    records.text.clear();
                    return records;
                }
                *out = code;
                out += code != SKIPPED;
            }
        }
        at = line_end + 1;
    }
    if (in_record) *out++ = separator;
    records.text.resize(out - records.text.data());
    return records;
}

}  // namespace mces
