"""From a core grammar to rows of integers, which are filled in as texts need them."""
