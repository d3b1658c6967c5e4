"""What a user can say to settle an ambiguous file."""

from dataclasses import dataclass
from typing import Literal

from precast_cli.support.errors import wrong_argument


@dataclass(frozen=True)
class ReadOptions:
    """The first four are worked out from the file if left out."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    skip_hidden: bool = False  # Leave out the rows that are hidden, filtered out or struck through.

    def __post_init__(self) -> None:
        for name in ("sheet", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise wrong_argument(name, value, "Give its name as text.")
        for name, choices in (("decimal", ("point", "comma")), ("date_order", ("dmy", "mdy"))):
            if (value := getattr(self, name)) not in (None, *choices):
                raise wrong_argument(name, value, "Give '{}' or '{}'.".format(*choices))
        if not isinstance(self.skip_hidden, bool):
            raise wrong_argument("skip_hidden", self.skip_hidden, "Give True or False.")


DETECT = ReadOptions()
