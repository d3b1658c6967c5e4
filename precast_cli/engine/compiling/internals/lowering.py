"""From Numba's instructions to LLVM's, in fewer of them.

Numba copies an array's whole description to the stack for each look-up, tests each index for being negative, and gives
most variables a stack slot. Writing all that out and optimising it away again is most of a compilation.
"""

from collections import Counter
from typing import Any

from numba import types
from numba.core import cgutils, config, ir
from numba.core.lowering import Lower


def array_part(context: Any, builder: Any, array_type: Any, array: Any, name: str, *inner: int) -> Any:
    return builder.extract_value(array, [context.data_model_manager[array_type].get_field_position(name), *inner])


class KernelLower(Lower):  # type: ignore[misc]
    """An index counts from the start only: a negative one is out of bounds, which NUMBA_BOUNDSCHECK=1 reports."""

    def init(self) -> None:
        super().init()
        self._in_registers = _fit_for_registers(self.func_ir)
        self._registers: dict[str, Any] = {}

    def incref(self, *_: Any) -> None:
        """Kernels count no references, so there is nothing to do here, nor when a variable dies."""

    decref = delvar = incref

    def _alloca_var(self, name: str, fetype: Any) -> None:
        if name not in self._in_registers and name not in self.varmap:
            self.varmap[name] = self.alloca(name, fetype)

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._in_registers:
            self._registers[name] = value
        else:
            self._alloca_var(name, self.typeof(name))
            self.builder.store(value, self.varmap[name])

    def loadvar(self, name: str) -> Any:
        if name in self._in_registers:
            return self._registers[name]
        self._alloca_var(name, self.typeof(name))
        return self.builder.load(self.varmap[name])

    def lower_call(self, resty: Any, expr: Any) -> Any:
        if getattr(self.typeof(expr.func.name), "typing_key", None) is len and self._is_array(expr.args[0]):
            return self._part(expr.args[0], "shape", 0)
        return super().lower_call(resty, expr)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if (indices := self._plain_indices(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        array_type, address = self.typeof(value.name), self._address(value, indices)
        if len(indices) == array_type.ndim:
            item = self.context.unpack_value(self.builder, array_type.dtype, address)
            return self.context.cast(self.builder, item, array_type.dtype, resty)
        row_type = signature.return_type
        model, row = self.context.data_model_manager[row_type], self.context.get_constant_null(row_type)
        length = self._part(value, "shape", 1)
        for name, inner, part in (
            ("data", [], address),
            ("nitems", [], length),
            ("itemsize", [], self._part(value, "itemsize")),
            ("shape", [0], length),
            ("strides", [0], self._part(value, "strides", 1)),
        ):
            row = self.builder.insert_value(row, part, [model.get_field_position(name), *inner])
        return self.context.cast(self.builder, row, row_type, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        array_type, indices = self.typeof(target_var.name), self._plain_indices(target_var, index_var)
        if indices is None or len(indices) < array_type.ndim:
            return super().lower_setitem(target_var, index_var, value_var, signature)
        item = self._cast_var(value_var, array_type.dtype)
        return self.context.pack_value(self.builder, array_type.dtype, item, self._address(target_var, indices))

    def _is_array(self, variable: Any) -> bool:
        return isinstance(self.typeof(variable.name), types.Array)

    def _part(self, variable: Any, name: str, *inner: int) -> Any:
        array_type, array = self.typeof(variable.name), self.loadvar(variable.name)
        return array_part(self.context, self.builder, array_type, array, name, *inner)

    def _plain_indices(self, array: Any, index: Any) -> list[Any] | None:
        """Whole numbers into a contiguous row or matrix. Anything else is left to Numba."""
        array_type, index_type = self.typeof(array.name), self.typeof(index.name)
        is_tuple = isinstance(index_type, types.BaseTuple)
        kinds = list(index_type) if is_tuple else [index_type]
        if not self._is_array(array) or array_type.layout != "C" or array_type.ndim > 2:
            return None
        if not all(isinstance(kind, types.Integer) for kind in kinds):
            return None
        value = self.loadvar(index.name)
        values = cgutils.unpack_tuple(self.builder, value) if is_tuple else [value]
        return [self.context.cast(self.builder, *pair, types.intp) for pair in zip(values, kinds, strict=True)]

    def _address(self, array: Any, indices: list[Any]) -> Any:
        builder, offset = self.builder, indices[0]
        for axis, index in enumerate(indices if config.BOUNDSCHECK else []):
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, self._part(array, "shape", axis))):
                self.return_exception(IndexError, (f"{array.name} at {self.loc.short()}",))
        if self.typeof(array.name).ndim == 2:
            offset = builder.mul(offset, self._part(array, "shape", 1), flags=["nsw"])
            offset = builder.add(offset, indices[1], flags=["nsw"]) if len(indices) == 2 else offset
        return builder.gep(self._part(array, "data"), [offset], inbounds=True)


def _fit_for_registers(function: Any) -> set[str]:
    """The variables that are set once, in a block that comes before every use both in the text and on every path."""
    assignments = [(label, each) for label, block in function.blocks.items() for each in block.find_insts(ir.Assign)]
    counts = Counter(each.target.name for _, each in assignments)
    homes = {each.target.name: label for label, each in assignments if counts[each.target.name] == 1}
    lifetime = function.variable_lifetime
    dominators = lifetime.cfg.dominators()
    for label, used in lifetime.usedefs.usemap.items():
        for name in used & homes.keys():
            if homes[name] >= label or homes[name] not in dominators.get(label, ()):
                del homes[name]
    return set(homes)
