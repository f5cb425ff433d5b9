"""The records of an Earley chart. Not compiled, so that compiled modules can import the names."""

# An item; or a node, a finished rule, whose LABEL is the count of labels plus the rule.
LABEL = 0
ORIGIN = 1
SET = 2
NEXT = 3
PENDING = 4  # the next item that is yet to be closed
LINK = 5  # its first link
ITEM_SIZE = 8

# A link: one way to make an item. A node's links have only a PREVIOUS, a final item.
PREVIOUS = 0  # an item, START, SEED, or the negative of a Leo item
CHILD = 1  # a node, NOTHING, PAST, or the complement of a token's number
MORE = 2
LINK_SIZE = 3

START = 1  # the child is the first that is not empty
SEED = 2  # the children before it are in the trace
NOTHING = 1  # an empty rule
PAST = 2  # this child is in the trace too

# A set.
WAITING = 0  # its items that have follow labels
OTHERS = 1
POSITION = 2
PREDICTION = 3
RETURNING = 4  # a node that would return to a caller that is not loaded yet
LEO = 5
FORKED = 6  # a rule that is known to have more than one stack under it here
GOAL = 7  # of a virtual set
CALLER = 8  # once it is loaded: the label that waits, and the virtual set where that began
BELOW = 9
AWAITED = 10  # a bit for each rule that its items wait for, shared by rules 31 apart
SET_SIZE = 11

# A Leo item: the only item that waits for a rule in a set, and ends with it.
RULE = 0
SIBLING = 1
WAITER_LABEL = 2
WAITER_ORIGIN = 3
WAITER_PREVIOUS = 4
UP = 5
TOP = 6
LEO_SIZE = 7
