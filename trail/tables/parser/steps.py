"""The layout of the trace parser's rows and steps: all that it takes to run or to read them."""

# A state's row: these cells, then a step per column.
LEXER = 0  # where the lexer starts
LEXER_AFTER_GAP = 1
CONTESTED = 2  # whether threads here or below took one text as different terminals
FORMS = 3  # whether a Pyramid form may come next: then even a injected token has rivals

# A step's cells.
ACTION = 0
TARGET = 1  # the next state
FRAME = 2  # the state that is pushed or popped; of a MEET or a NARROW, its column
NODES = 3  # the most nodes that the step's programs write
NESTING = 4  # the token's effect on the depth of brackets
SOURCE = 5  # the state before
JOINS = 6  # of a JOIN, the next in its list; of a MEET, the first of the lists' heads
PROGRAMS = 7  # one for each thread of the next state

# A MEET can have hundreds of JOINs. They are kept in several lists, chosen by `frame & JOIN_MASK`.
JOIN_MASK = 31

# Actions. The first two, and no others, take the token: loops test for that with `<= PUSH`.
SHIFT = 0
PUSH = 1
POP = 2  # to a frame with one thread
MEET = 3  # leave or embed this frame; how depends on the frame below, so find the JOIN for that
JOIN = 4
ACCEPT = 5
FORK = 6  # to the fallback
REFUSE = 7
REPLAY = 8  # an event that the fallback wrote
REDUCE = 9  # in `trail.lark`'s rows: leave FRAME states, and go by the column TARGET of the next
NARROW = (
    10  # guess that the best threads or terminal will do; without the guess, take the step JOINS
)

SHARED = -2  # the caller of a frame that several threads wait for
