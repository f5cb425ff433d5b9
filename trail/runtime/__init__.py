"""From tables and text to a tree: lexer, layout, selector, trace parser, MultiTrace and Earley."""
