"""The PEG machine's instructions. Each is an operation and then its arguments, one to a cell."""

# These look at the text. Their first argument says whether ignored text is skipped first.
SWITCH = 0  # an address for each code: go to that of the next character
TOKEN = 1  # terminal, how it is matched, its automaton's row, step: take it, or fail
LOOK = 2  # address, mode: as CHOICE, but after the ignored text and with failures unheard
GUARD = 3  # openers, terminals: doubt the parse if one of these stands inside the ignored text

CALL = 4  # address, step: give the routine's remembered result, or write the step and run it
RETURN = 5  # step, collapses: write it, and remember the result if that was dear
CHOICE = 6  # address: where to come back to, with the text as it is now, after a failure
COMMIT = 7  # address: drop the choice, and go there
AGAIN = 8  # address: as COMMIT; but now and then go on, to call the rest of the loop
JUMP = 9  # address
MARK = 10  # step: write it
REJECT = 11  # drop the choice, and fail
TAKE = 12  # skips, terminal, step: all since LOOK is one token; with no step it keeps its children
FAIL = 13
INSIST = 14  # forget the failures so far, and hear the next ones
HALT = 15  # outcome

# A step of the trace is shifted, to make room for two bits. 0 is no step.
STEP_SHIFT = 2
IS_TOKEN = 1
IS_LEAF = 2  # a token that is in the tree, with no label

# How a terminal is matched.
PLAIN = 0
KEYWORD = 1  # not before a letter or digit
PREFIX = 2  # a keyword that a name can also go on from with another character, as in `if-then`
RESERVING = 3  # not as a reserved word
PATTERN = 4  # by a run of an ordered pattern
SCANNED = 5  # by the scanner
INJECTED = 6  # by the scanner, and only where a layout has something to offer
NOTED = 7  # not at all: it is only noted as expected, and the instructions after it match it
CHARACTER = 8  # it is the one that stands in the place of the row

QUEUED = 0
"""The code that stands for the next character where a layout's token comes first."""

QUIET = 1
"""The machine's mode while a failure cannot be the syntax error. Otherwise that is 0."""

# Outcomes.
MATCHED = 0
FAILED = -1
WANTING = -2  # the scanner wants a sub-parse; the machine can then go on
DOUBTFUL = -3  # the text may have several readings, which only Earley can rank
REFUSED = -4  # what the grammar insists on is not there

MOST_OPENERS = 30
"""A set of the codes that ignored text starts with is one cell: each is a bit, modulo this."""
