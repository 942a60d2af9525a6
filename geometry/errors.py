"""How a shape that cannot exist is refused."""


class Impossible(ValueError):
    """`key` is the parameter to change; the message names the limit that was passed."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key
