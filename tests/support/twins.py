"""A slow, plain twin of each compiled kernel, under the kernel's name. They work on strings."""

from collections import Counter, defaultdict

from tests.support.helpers import mirror, pack

MASK = 2**64 - 1


def mix(x):
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


def windows(string, length):
    """The start and letters of each window without N."""
    every = ((at, string[at : at + length]) for at in range(len(string) - length + 1))
    return [(at, word) for at, word in every if "N" not in word]


def canonical(word, both):
    return min(word, mirror(word)) if both else word


def holders(strings, lengths, both):
    """How many sequences hold each word of those lengths."""
    counts = Counter()
    for string in strings:
        counts.update({canonical(w, both) for n in lengths for _, w in windows(string, n)})
    return counts


def parse_fasta(records, table, separator):
    """The codes (None after an error), the names, and the first invalid byte's offset or -1."""
    skipped, invalid = 254, 255
    sequences, names, offset = [], b"", 0
    blanks = bytes(byte for byte in range(33) if table[byte] == skipped)
    for line in records.split(b"\n"):
        body = line.lstrip(blanks)
        if body.startswith(b">"):
            words = bytes(max(byte, 32) for byte in body[1:]).split()
            names += (words[0] if words else b"") + b" "
            sequences.append([])
        elif not body.startswith((b";", b"#")):
            for at, byte in enumerate(body, offset + len(line) - len(body)):
                if not sequences or table[byte] == invalid:
                    return None, names, at
                if table[byte] != skipped:
                    sequences[-1].append(table[byte])
        offset += len(line) + 1
    return [code for codes in sequences for code in (*codes, separator)], names, -1


def join_pieces(codes, firsts, lengths):
    pieces = (codes[first : first + length] for first, length in zip(firsts, lengths, strict=True))
    return [code for piece in pieces for code in [*piece, 5]]


def hash_sequences(strings, seed, both):
    hashes = []
    for string in strings:
        strands = (string, mirror(string))[: 1 + both]
        digits = min(strand.translate(str.maketrans("ACGTN", "01234")) for strand in strands)
        value = mix(mix(seed) + len(digits) & MASK)
        for at in range(0, len(digits), 16):
            value = mix(value ^ int(digits[at : at + 16], 16))
        hashes.append(value)
    return hashes


def repeated_letters(strings, both):
    owners, repeated = {}, []
    for number, string in enumerate(strings):
        covered = set()
        for at, word in windows(string, 32):
            word = canonical(word, both)
            if mix(pack(word)) % 4 == 0 and owners.setdefault(word, number) != number:
                covered.update(range(at, at + 32))
        repeated.append(len(covered))
    return repeated


def shuffle_sequences(strings, seeds):
    pairs = zip(strings, seeds, strict=True)
    return [euler_shuffle(s, draws(seed), 2) if len(s) > 3 else s for s, seed in pairs]


def draws(state):
    def below(bound):
        nonlocal state
        state = state + 0x9E3779B97F4A7C15 & MASK
        return (mix(state) >> 32) * bound >> 32

    return below


def euler_shuffle(string, below, order):
    exits = defaultdict(list)
    for at in range(len(string) - order):
        exits[string[at : at + order]].append(string[at + order])
    pairs = sorted(exits, key=lambda pair: ["ACGTN".index(letter) for letter in pair])
    tree, last = {string[-order:]}, {}
    for start in pairs:
        pair = start
        while pair not in tree:
            last[pair] = below(len(exits[pair]))
            pair = pair[1:] + exits[pair][last[pair]]
        pair = start
        while pair not in tree:
            tree.add(pair)
            pair = pair[1:] + exits[pair][last[pair]]
    for pair in pairs:
        letters = exits[pair]
        if pair in last:
            letters[last[pair]], letters[-1] = letters[-1], letters[last[pair]]
        for free in range(len(letters) - (pair in last), 1, -1):
            other = below(free)
            letters[free - 1], letters[other] = letters[other], letters[free - 1]
    shuffled = string[:order]
    while len(shuffled) < len(string):
        shuffled += exits[shuffled[-order:]].pop(0)
    return shuffled


def frequent_words(strings, min_length, slacks, both):
    counts = holders(strings, range(min_length, min_length + len(slacks)), both)
    return {word: n for word, n in counts.items() if n > slacks[len(word) - min_length]}


def count_words(strings, words, both):
    return [sum(w in s or (both and mirror(w) in s) for s in strings) for w in words]


def find_overlaps(words, both):
    """The length, offset and flip of the best overlap of each pair (i, j) with i < j."""
    pairs = ((i, j) for j in range(len(words)) for i in range(j))
    return {(i, j): _overlap(words[i], words[j], both) for i, j in pairs}


def _overlap(ours, theirs, both):
    found = [(0, 0, False, 0)]
    for flip, word in enumerate((theirs, mirror(theirs))[: 1 + both]):
        for offset in range(-len(word), len(ours)):
            pairs = list(zip(ours[max(offset, 0) :], word[max(-offset, 0) :], strict=False))
            mismatches = sum(a != b for a, b in pairs)
            if len(pairs) > 4 and mismatches <= len(pairs) / 4:
                found.append((-len(pairs), mismatches, flip, offset))
    length, _, flip, offset = min(found)
    return -length, offset, flip


def score(word, weights):
    total = 0.0
    for row, letter in zip(weights, word, strict=True):  # `sum` compensates from Python 3.12 on
        total += row["ACGT".index(letter)]
    return total


def find_hits(strings, weights, threshold, both):
    """The sequence, start within it, strand and score of each hit."""
    return [
        (number, at, strand, points)
        for number, string in enumerate(strings)
        for at, word in windows(string, len(weights))
        for strand, letters in enumerate((word, mirror(word))[: 1 + both])
        if (points := score(letters, weights)) >= threshold
    ]


def count_columns(strings, hits, weights, width, flank):
    counts = [[0.0] * 4 for _ in range(width + 2 * flank)]
    for (number, at, strand), weight in zip(hits, weights, strict=True):
        letters = ("N" * flank + strings[number] + "N" * flank)[at : at + len(counts)]
        for row, letter in zip(counts, mirror(letters) if strand else letters, strict=True):
            if letter != "N":
                row["ACGT".index(letter)] += weight
    return counts


def mask_tandem_repeats(codes):
    masked = list(codes)
    for period in (3, 4):
        for at in range(len(codes) - period - 7):
            if codes[at : at + 8] == codes[at + period : at + period + 8]:
                masked[at : at + period + 8] = [max(c, 4) for c in codes[at : at + period + 8]]
    return masked


def count_bases(strings):
    return [[string.count(base) for base in "ACGT"] for string in strings]


def count_triplets(strings, groups, group_count):
    counts = [[0] * 64 for _ in range(group_count)]
    for string, group in zip(strings, groups, strict=True):
        for _, word in windows(string, 3):
            counts[group][pack(word)] += 1
    return counts


def score_chains(words, groups, chains):
    scores = []
    for word, group in zip(words, groups, strict=True):
        total = 0.0
        for at in range(len(word)):
            order = min(at, 2)
            total += chains[group][(0, 4, 20)[order] + pack(word[at - order : at + 1])]
        scores.append(total)
    return scores
