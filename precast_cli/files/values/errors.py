"""What can be wrong with one value. Each message goes on from the value: "'x' is not a number"."""


class NotANumberError(ValueError):
    def __init__(self, examples: str = "1600 or 3.4") -> None:
        super().__init__(f"is not a number. Write it like {examples}")


class AmbiguousValueError(ValueError):
    """A value with two readings, which a reading option would settle."""

    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(f"{cause}. {fix}")
        self.cause = cause


class HeadingError(ValueError):
    """The fault lies with the unit in the column's header, so it is the same for every cell."""
