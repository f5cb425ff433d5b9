"""Never compiled: running its bytecode lets Python see Ctrl-C, and switch OS threads."""


def pause() -> None:
    pass
