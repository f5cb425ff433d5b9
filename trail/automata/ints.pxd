# Compiled only so that COMPILED can tell.
