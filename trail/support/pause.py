"""Deliberately never compiled: running its bytecode lets Python see Ctrl-C and switch threads."""


def pause() -> None:
    pass
