# Compiled only so that compiled can tell.
