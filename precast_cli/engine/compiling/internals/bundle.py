"""Named tuples of tables that pass from kernel to kernel in one piece.

Numba takes an ordinary tuple apart for each call, into seven or more numbers for every array in it.
"""

from typing import Any

from numba import typeof, types
from numba.extending import models, register_model, typeof_impl


class Bundle(types.NamedTuple):  # type: ignore[misc]
    pass


@register_model(Bundle)
class _BundleModel(models.TupleModel):  # type: ignore[misc]
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def pass_in_one_piece(named_tuple: type) -> None:
    typeof_impl.register(named_tuple)(lambda value, _: Bundle([typeof(each) for each in value], named_tuple))
