"""Parsing one record after another, from an input of any length.

The text that has arrived is parsed as if it were all there is, by a grammar for a list of records
(`lists`). Then `horizon` says how much of that parse no further text could change. The records
before that point are given out, and the rest of the text is parsed again with what comes next
(`records`). So the engines need not know of streams, and a record costs no more than a view.
"""
