"""Trail beside its peers: every figure is a ratio taken in one run, and has a target."""
