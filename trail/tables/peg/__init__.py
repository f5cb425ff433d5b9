"""The programs of the PEG machine, compiled from the rules that have one match at most."""
