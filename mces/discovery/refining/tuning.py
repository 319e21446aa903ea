"""Every constant that tunes refining, with its reason.

They were chosen on simulations and on the sets of docs/benchmarks.md. Judge a change on both.
"""

# Proposals

# MCL takes cubic time, and the next round brings up what this one leaves.
CLUSTERED_PER_LENGTH = 60
# Words that are counted again after each motif. Weaker ones never rise to the top.
KEPT_PER_LENGTH = 3000
# A word in two sequences is as likely to be a duplicate as a motif.
LEAST_WORD_COUNT = 3
# Words that are also proposed alone, as a weak motif can stay dispersive.
LONE_WORDS = 40
# Among short words the paper's weaker edges are mostly chance, and chain unrelated words.
LEAST_EDGE_SIMILARITY = 0.6
# With --as-published there is one round, so MCL gets as many as it can bear.
PUBLISHED_PER_LENGTH = 1000

# The search

# Proposals that are sketched in each round. The best is nearly always among the first few.
NEW_CANDIDATES = 6
# Failures in a row that end the search.
PATIENCE = 3
# Under so many bases, candidates are hard to rank, and cheap, so this many times more are tried.
SMALL_SAMPLE = 300_000
SMALL_SAMPLE_EFFORT = 3
# For repeats and for variants of earlier motifs, which do not count as motifs.
EXTRA_ROUNDS = 8
# Nats by which any E-value is worse than its candidate's p-value. Weaker ones need no test.
LEAST_SEARCH_COST = 5.0
# Sites this likely are masked even under the threshold, or they would return as a variant.
LIKELY_SITE = 0.3
# Masked on each side of a long repeat's site: an Alu's length, so that its other pieces go too.
LONG_REPEAT_FLANK = 300

# Fitting

# Where a fit starts from, for the fraction of sequences with a site. It moves fast.
FIRST_FRACTION = 0.1
# At 0 or 1 the fraction could never move again.
FRACTION_RANGE = (0.002, 0.95)
# The odds of being a site under which a window is not looked at, which spares nearly all.
NEGLIGIBLE_ODDS = 0.04
# Background that is mixed into a proposal, whose exact words would admit no other site.
PROPOSAL_SMOOTHING = 0.1
# Rounds between two changes of shape. A rough matrix is enough to choose columns by.
STAGE_ROUNDS = 2
# A width that has not settled by then only swings between two values.
MOST_STAGES = 6
# More change no score that matters.
POLISH_ROUNDS = 10
# Telling the sets apart ignores sites that are classed without doubt, and gladly blends two
# motifs. So the matrix is also drawn to the bases of the sites that the peaks have in excess:
# firmly while it takes shape, and lightly in the polish.
ANCHOR = 1.0
POLISH_ANCHOR = 0.1
# With fewer sites, telling the sets apart would mostly fit noise, so the anchor grows.
FEW_SITES = 60
# Keeps a base that no site has from vanishing in one round.
STEP_PSEUDOCOUNT = 0.5
# What fitting adds to a log-likelihood ratio: half a nat for each of a column's three numbers.
OVERFIT_PER_COLUMN = 1.5

# Shape

# Shorter motifs cannot stand out from chance, and no known one is much longer.
WIDTHS = (6, 30)
# How far a motif looks for a further part: beyond the longest common spacer, Gal4's 11 bp.
FLANK = 16
# What a column must carry to be worth its place.
COLUMN_BITS = 0.06
# Nats over all sites that a column of noise seldom reaches.
COLUMN_CHANCE = 6.0
# In nats, and low, as a column inside a motif need not prove itself.
SPACER_COST = 1.5
# A matrix that is less like its reverse complement is not worth trying as a palindrome.
PALINDROME_COSINE = 0.8
# The fraction of the likelihood that symmetry may cost, beyond chance.
PALINDROME_LOSS = 0.02
# Of a matrix, that a short unit must explain. A GC box stays under it.
SIMPLE_REPEAT_FRACTION = 0.85
# More conserved columns than any motif has.
LONG_REPEAT_COLUMNS = 36

# Likeness, as cosines

# From here on, two matrices are one motif. Different families seldom reach it.
SAME_WHOLE = 0.75
# A short piece fits by chance more easily, so it must fit better.
SAME_PIECE = 0.85

# Significance

# The grids that surrogates are rounded to. A finer one fits better, and has a larger family.
DENOMINATORS = (1, 2, 5, 16)
# Background that is mixed into the coarsest, so that one mismatch does not end a site.
ROUNDED_SMOOTHING = 0.08
# Of the error rate. The rounded families get little, as they serve motifs that can afford it.
ROUNDED_FRACTION = 0.1
# Of the error rate, for the test that favours central sites. Not all sets have a centre.
CENTRAL_FRACTION = 0.25
# Of the matrix's own -ln p. A surrogate that keeps so much is good enough.
AMPLE = 0.7
# Seeds of each length that are tried, for a motif within so many nats of significance.
SEED_CHOICES = 3
CLOSE = 3.0
# A seed has two halves of one of these lengths, from a word that most sites hold to a rare one.
SEED_HALVES = (3, 4, 5, 6)
# Covers the spacers that FLANK does.
WIDEST_GAP = 12
# Of the error rate, for all gaps together. Most motifs have a core without one.
GAPPED_FRACTION = 0.3
# A table of all longer words would be too large.
LONGEST_RANKED_HALF = 5
# Lets a seed see sites with a mismatch.
SEED_SMOOTHING = 0.15
# Seeds serve weak motifs, so their fit starts from few sites.
SEED_FRACTION = 0.03
