"""Named tuples of tables that pass from kernel to kernel in one piece.

Numba takes an ordinary tuple apart for each call, into seven or more numbers for every array in it.
"""

from typing import Any, TypeVar

from numba import typeof, types
from numba.extending import models, register_model, typeof_impl

Class = TypeVar("Class", bound=type)


class Bundle(types.NamedTuple):  # type: ignore[misc]
    pass


@register_model(Bundle)
class _BundleModel(models.TupleModel):  # type: ignore[misc]
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, _: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def bundle(named_tuple: Class) -> Class:
    typeof_impl.register(named_tuple)(lambda value, _: Bundle([typeof(each) for each in value], named_tuple))
    return named_tuple
