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
# Of those, the part that must have been in the last clustering for it to serve again.
STILL_COMBINED = 0.5
# Words that are also counted in local shuffles, so that enough outlast them.
SHUFFLED_PER_LENGTH = 300
# A word weighs at most this many times its evidence against local shuffles, which is noisier.
LOCAL_WORD_FACTOR = 3
# Among short words the paper's weaker edges are mostly chance, and chain unrelated words.
LEAST_EDGE_SIMILARITY = 0.6
# What a gapped word's neighbour counts for each mismatch: a typical column's odds of another base.
NEIGHBOUR_WEIGHT = 0.12
# In standard deviations. Noise seldom reaches this, among all gapped words.
LEAST_GAPPED_SCORE = 5.1
# Of the E-value's limit, for what they give. Every empty search ends with this second try.
SECOND_TRY_FRACTION = 0.1
# With --as-published there is one round, so MCL gets as many as it can bear.
PUBLISHED_PER_LENGTH = 1000

# The search

# Proposals that are sketched in each round. The best is nearly always among the first few.
NEW_CANDIDATES = 5
# Failures in a row that end the search.
PATIENCE = 3
# Under so many bases, candidates are hard to rank, and cheap, so this many times more are tried.
SMALL_SAMPLE = 300_000
SMALL_SAMPLE_EFFORT = 3
# For repeats and for variants of earlier motifs, which do not count as motifs.
EXTRA_ROUNDS = 8
# Nats by which any E-value is worse than its candidate's p-value. Weaker ones need no test.
LEAST_SEARCH_COST = 5.0
# Sites this many nats under the threshold, or this likely, are masked too, or they would return
# as a variant.
MASK_MARGIN = 1.0
LIKELY_SITE = 0.3
# Masked on each side of a long repeat's site: an Alu's length, so that its other pieces go too.
LONG_REPEAT_FLANK = 300
# A repeat stays first with so many times the -ln E of any other motif: some factors bind repeats.
DOMINANT_REPEAT = 10
# Less will do for a simple repeat in RNA, where many proteins bind one.
DOMINANT_RNA_REPEAT = 3
# The part of its -ln p that a motif must keep against local shuffles. Real motifs keep 0.4 or
# more, and mere composition under 0.2. A rough candidate, which may yet improve, needs less.
LOCAL_EVIDENCE = 0.3
ROUGH_LOCAL_EVIDENCE = 0.2
# With this part of its excess of sites in those shuffles too, it must be significant against them.
LOCAL_EXCESS = 0.35
# The part that they give back of any motif's. What they have beyond it is discounted.
GIVEN_BACK = 0.1

# Fitting

# Where a fit starts from, for the fraction of sequences with a site. It moves fast.
FIRST_FRACTION = 0.1
# At 0 or 1 the fraction could never move again.
FRACTION_RANGE = (0.002, 0.95)
# The odds of being a site under which a window is not looked at, which spares nearly all.
NEGLIGIBLE_ODDS = 0.04
# Nats. A fit can fade to the background, and every window of the sample would then be a site.
LEAST_SITE_SCORE = 1.0
# Background that is mixed into a proposal, whose exact words would admit no other site.
PROPOSAL_SMOOTHING = 0.1
# Rounds between two changes of shape. A rough matrix is enough to choose columns by.
STAGE_ROUNDS = 2
# A width that has not settled by then only swings between two values.
MOST_STAGES = 6
# Telling the sets apart ignores sites that are classed without doubt, and gladly blends two
# motifs. So the matrix is also drawn this hard to the bases of the sites that peaks have in excess.
ANCHOR = 1.0
# With fewer sites, telling the sets apart would mostly fit noise, so the anchor grows.
FEW_SITES = 60
# Keeps a base that no site has from vanishing in one round.
STEP_PSEUDOCOUNT = 0.5
# What fitting adds to a log-likelihood ratio: half a nat for each of a column's three numbers.
OVERFIT_PER_COLUMN = 1.5

# Polishing

# Nats under the threshold from which sites count, as those above it give too sharp a matrix.
SITE_MARGIN = 0.7
# With fewer sequences that have a site, or a smaller fraction, a regression would fit noise.
COMMON_SITES = 100
COMMON_FRACTION = 0.1
# For each peak, the cost of a squared step from the sites' frequencies. Less predicts new peaks
# better, and more looks more like the known matrices.
FREQUENCY_ANCHOR = 0.2
# Background in the first matrix, since a base that no window has could never gain.
POLISH_SMOOTHING = 0.1
# The cost of a squared change in a log odds, which holds the bases that are seldom seen.
LOG_ODDS_PRIOR = 1.0
# More change no score that matters.
POLISH_ROUNDS = 4
# Of Newton's step, which would overshoot as it takes each column by itself.
POLISH_STEP = 0.9
# The best windows of an average sequence that are looked at. More only cost time.
WINDOWS_SEEN = 1.5

# Blends

# Nats for each site that two columns must share. Real motifs have up to 0.25, and an even blend
# of two sharp ones 0.69.
BLEND_NATS = 0.3
# Nats over all sites, which no pair of independent columns reaches.
BLEND_CHANCE = 15
# Bits of a core that is a motif by itself. What varies beyond one end of it is only its flank.
WHOLE_CORE_BITS = 9
# Two columns clash if each has a base this likely, and their bases agree no more often than that.
FIRM_BASE = 0.6
CLASH = 0.12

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
# From this width on, which no GC box has, less is enough.
LOOSE_REPEAT_WIDTH = 18
LOOSE_REPEAT_FRACTION = 0.65
# How far a finished motif may still grow at each end.
END_REACH = 3
# An end column must show so many bits, or this fraction of all the motif's: weak columns decide
# between the sites of a short motif, and only clutter a long one.
END_BITS = 0.1
END_FRACTION = 0.008
# How many times more a rare motif's must show, as no regression will put them to use.
RARE_END_FACTOR = 3
# The part of that which the composition of the sites' flanks must leave unexplained.
END_BEYOND_COMPOSITION = 0.3
# The most bits that a column inside the motif can cost, so that a spacer parts no halves.
END_SPACER = 0.15
# Columns on each side of a motif in which a repeat's conservation is looked for.
REPEAT_FLANK = 24
# A column of an old, diverged repeat still has so many bits.
CONSERVED_BITS = 0.13
# More conserved columns than any motif has.
LONG_REPEAT_COLUMNS = 32
# Or so many bits a column beyond chance, in the flanks of a motif that is this wide itself. Real
# motifs have up to 0.05, where some of their sites lie in transposons.
REPEAT_FLANK_BITS = 0.055
WIDE_MOTIF = 18
# A piece of a repeat has no ends of its own, so it is cut to its most conserved columns.
REPEAT_WIDTH = 20

# Likeness, as cosines

# From here on, two matrices are one motif. Different families seldom reach it.
SAME_WHOLE = 0.75
# A short piece fits by chance more easily, so it must fit better.
SAME_PIECE = 0.85
# Not the same motif, but more alike than chance makes two.
AKIN = 0.7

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
AMPLE = 0.9
# Seeds of each length that are tried, for a motif within so many nats of significance.
SEED_CHOICES = 3
CLOSE = 3.0
# A -ln E from which a better one would change nothing but its digits.
SAFE = 10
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

# Cross-fitting

# With fewer, each fit would lack so many sites that it understated the whole one.
FOLDS = 5
# The folds share one choice of columns and of sites, so they show only most of the optimism.
OPTIMISM_FACTOR = 1.4
# Controls with a site, for each column, from which a fit's optimism is lost in their number.
PLENTY_PER_COLUMN = 12

# Rare motifs, in sets that are larger than the sample

# Among millions of sequences, even a slight bias is significant. A rare motif's words are far
# commoner than chance.
RARE_FOLD = 1.2
# For each of its bases, what a word must prove. Mining has already dropped nearly all words.
RARE_WORD_NATS = 0.6
# A word that has so many nats in the sample was tried there.
SEEN_IN_SAMPLE = 40
# Rough matrices whose windows are gathered. Each costs a scan of all blocks, and a fit.
MOST_BAITS = 6
# Stretches of each set for each of them: about 1 Mb, which is quick to fit.
GATHERED = 10_000
# Bases, enough to tell the sets' composition.
LEAST_RARE_SAMPLE = 1_000_000
# The fraction of sequences with a site that their test is most powerful for.
RARE_SITE_FRACTION = 0.002
