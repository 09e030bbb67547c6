"""The two ways in which an analysis ends early."""


class InputError(ValueError):
    """A file or setting cannot be used. The message gives the cause and the remedy."""


class Untraceable(Exception):
    """The image was read, but holds no sectors to trace. This becomes an abstention."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message
