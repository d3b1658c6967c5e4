"""SIMD vectors as a Numba type.

The operations map straight to LLVM's vector instructions, so nothing depends on the auto-vectoriser. They take plain
integers too, so one kernel source serves both a single sequence and a block of candidates.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numba
from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from precast_cli.engine.compiling.jit import array_data

Lanes: TypeAlias = Any  # A vector or a plain integer. Vectors exist only in compiled code.


def _has_avx512() -> bool:
    if numba.config.CPU_FEATURES is not None:
        return "+avx512f" in numba.config.CPU_FEATURES
    try:
        return bool(numba.config.ENABLE_AVX and binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:  # LLVM cannot list the features of every processor.
        return False


HAS_AVX512 = _has_avx512()
LANES = 16 if HAS_AVX512 else 8
ALL_LANES = (1 << LANES) - 1  # As bits.

_I32 = ir.IntType(32)


class Vector(types.Type):  # type: ignore[misc]
    """`LANES` integers of `bits` bits, or 32-bit floats if `is_real`. With one bit, it is a mask."""

    def __init__(self, bits: int, is_real: bool = False) -> None:
        self.bits, self.is_real = bits, is_real
        self.item = types.float32 if is_real else types.boolean if bits == 1 else types.Integer.from_bitwidth(bits)
        self.llvm = ir.VectorType(ir.FloatType() if is_real else ir.IntType(bits), LANES)
        super().__init__(f"Vector{LANES}x{'f' * is_real}{bits}")


register_model(Vector)(lambda manager, vector: models.PrimitiveModel(manager, vector, vector.llvm))


def _vector_of(row: Any) -> Vector:
    return Vector(row.dtype.bitwidth, isinstance(row.dtype, types.Float))


def _common(*operands: Any) -> Any:
    """Whole numbers become floats where they meet one."""
    vector = next((operand for operand in operands if isinstance(operand, Vector)), None)
    if vector and any(isinstance(each, types.Float) or getattr(each, "is_real", False) for each in operands):
        return Vector(32, is_real=True)
    return vector or types.int64


def _convert(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    if isinstance(source, Vector):
        return builder.sitofp(value, target.llvm) if target.is_real and not source.is_real else value
    if not isinstance(target, Vector):
        return context.cast(builder, value, source, target)
    return _repeat(builder, context.cast(builder, value, source, target.item))


def _repeat(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, LANES), ir.Undefined)
    first = builder.insert_element(empty, value, _I32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_I32, LANES), None))


def _operands(context: Any, builder: Any, sources: Any, values: Any) -> list[Any]:
    target = _common(*sources)
    return [_convert(context, builder, value, source, target) for value, source in zip(values, sources, strict=True)]


def _is_real(value: Any) -> bool:
    return isinstance(getattr(value.type, "element", value.type), ir.FloatType)


def _compare(symbol: str, builder: Any, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if _is_real(left) else builder.icmp_signed)(symbol, left, right)


def _calculate(instruction: str, builder: Any, left: Any, right: Any) -> Any:
    return getattr(builder, "f" * _is_real(left) + instruction)(left, right)


def _define_operator(function: Any, emit: Callable[..., Any], gives_mask: bool = False) -> None:
    def result_type(left: Any, right: Any) -> Any:
        if not isinstance(_common(left, right), Vector):
            return None
        return Vector(1) if gives_mask else _common(left, right)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_operands(context, builder, signature.args, values))

    type_callable(function)(lambda _: result_type)
    for pair in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(function, *pair)(lower)


for _function, _instruction in {
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.rshift: "ashr",
}.items():
    _define_operator(_function, partial(_calculate, _instruction))

for _function, _symbol in {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.eq: "==",
    operator.ne: "!=",
}.items():
    _define_operator(_function, partial(_compare, _symbol), gives_mask=True)


def _operation(define: Callable[..., Any]) -> Callable[..., Lanes]:
    return intrinsic(define)  # type: ignore[no-any-return]


def _pick(symbol: str, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = _operands(context, builder, signature.args, values)
        return builder.select(_compare(symbol, builder, a, b), a, b)

    return _common(left, right)(left, right), emit


@_operation
def least(_: Any, left: Any, right: Any) -> Any:
    return _pick("<", left, right)


@_operation
def most(_: Any, left: Any, right: Any) -> Any:
    return _pick(">", left, right)


@_operation
def where(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """Choose lane by lane. Under a mask, one of the two choices must be a vector."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(values[0], *_operands(context, builder, signature.args[1:], values[1:]))

    return _common(yes, no)(condition, yes, no), emit


@_operation
def any_lane(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not isinstance(mask, Vector):
            return values[0]
        bits = builder.bitcast(values[0], ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(mask), emit


@_operation
def bits_of(_: Any, mask: Any) -> Any:
    """A bit for each lane, the first lane's lowest."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(mask), emit


@_operation
def mask_of(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(builder.trunc(values[0], ir.IntType(LANES)), Vector(1).llvm)

    return Vector(1)(types.int64), emit


@_operation
def lowest_bit(_: Any, bits: Any) -> Any:
    """Its position. `bits` is not 0."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], ir.IntType(1)(1))


@_operation
def lane_sum(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(value.llvm.element, [value.llvm])
        add_up = builder.module.declare_intrinsic(f"llvm.vector.reduce.add.v{LANES}i{value.bits}", fnty=kind)
        return builder.sext(builder.call(add_up, values), ir.IntType(64))

    return types.int64(value), emit


@_operation
def quotient(_: Any, dividend: Any, divisor: Any) -> Any:
    """Floor division. Processors divide vectors only as floats, which is exact for dividends from 0 to 2**24."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b = _operands(context, builder, signature.args, values)
        real = ir.VectorType(ir.FloatType(), LANES) if isinstance(a.type, ir.VectorType) else ir.FloatType()
        return builder.fptosi(builder.fdiv(builder.sitofp(a, real), builder.sitofp(b, real)), a.type)

    return _common(dividend, divisor)(dividend, divisor), emit


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(array_data(context, builder, array_type, array), [index])


@_operation
def load(_: Any, row: Any, start: Any) -> Any:
    """`row[start : start + LANES]` of a contiguous row."""
    vector = _vector_of(row)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, row, *values), vector.llvm.as_pointer())
        return builder.load(address, align=4, typ=vector.llvm)

    return vector(row, types.intp), emit


@_operation
def store(_: Any, row: Any, start: Any, value: Any) -> Any:
    """`row[start : start + LANES] = value`."""
    vector = _vector_of(row)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, row, *values[:2]), vector.llvm.as_pointer())
        builder.store(_convert(context, builder, values[2], signature.args[2], vector), address, align=4)
        return context.get_dummy_value()

    return types.none(row, types.intp, value), emit


@_operation
def read(_: Any, row: Any, start: Any, like: Any) -> Any:
    """`load` if `like` is a vector, else `row[start]`, unchecked."""
    result = _common(like)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, row, *values[:2])
        if not isinstance(like, Vector):
            return context.cast(builder, builder.load(address), row.dtype, types.int64)
        return builder.load(builder.bitcast(address, like.llvm.as_pointer()), align=4, typ=like.llvm)

    return result(row, types.intp, like), emit


@_operation
def write(_: Any, row: Any, start: Any, value: Any) -> Any:
    """`store` if `value` is a vector, else `row[start] = value`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, row, *values[:2])
        if isinstance(value, Vector):
            builder.store(values[2], builder.bitcast(address, value.llvm.as_pointer()), align=4)
        else:
            builder.store(context.cast(builder, values[2], signature.args[2], row.dtype), address)
        return context.get_dummy_value()

    return types.none(row, types.intp, value), emit


@_operation
def zeros(_: Any, table: Any, is_wide: Any) -> Any:
    """A vector of zeros like `table`'s numbers, or a plain 0 if `is_wide` is None."""
    if isinstance(is_wide, types.NoneType):
        return types.int64(table, is_wide), lambda context, *_: context.get_constant(types.int64, 0)
    vector = _vector_of(table)
    return vector(table, is_wide), lambda *_: ir.Constant(vector.llvm, None)


@_operation
def scaled(_: Any, value: Any, factor: Any) -> Any:
    """Roughly `value * factor`, held within an eighth of the lanes' range so that sums cannot wrap."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        number, times = values[0], builder.fptrunc(values[1], ir.FloatType())
        limit = ir.FloatType()(2.0 ** (value.bits - 3 if isinstance(value, Vector) else 61))
        if isinstance(value, Vector):
            times, limit = _repeat(builder, times), _repeat(builder, limit)
        product = builder.fmul(builder.sitofp(number, times.type), times)
        for symbol, edge in (("<", limit), (">", builder.fneg(limit))):
            product = builder.select(builder.fcmp_ordered(symbol, product, edge), product, edge)
        return builder.fptosi(product, number.type)

    return _common(value)(_common(value), types.float64), emit


@_operation
def look_up(_: Any, table: Any, index: Any) -> Any:
    """`table[index]` in each lane, unchecked. One load for each lane is faster than a gather instruction."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def one(position: Any) -> Any:
            return builder.load(_address(context, builder, table, values[0], position))

        if not isinstance(index, Vector):
            return context.cast(builder, one(values[1]), table.dtype, types.int64)
        result = ir.Constant(signature.return_type.llvm, ir.Undefined)
        for lane in map(_I32, range(LANES)):
            result = builder.insert_element(result, one(builder.extract_element(values[1], lane)), lane)
        return result

    return (_vector_of(table) if isinstance(index, Vector) else types.int64)(table, index), emit


@_operation
def repeat(_: Any, value: Any, like: Any) -> Any:
    """`value` in every lane of a vector as wide as `like`, which is a vector or an array."""
    vector = like if isinstance(like, Vector) else _vector_of(like)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _convert(context, builder, values[0], signature.args[0], signature.return_type)

    return vector(value, like), emit


@_operation
def lane_count(_: Any, value: Any) -> Any:
    count = LANES if isinstance(value, Vector) else 1
    return types.intp(value), lambda context, *_: context.get_constant(types.intp, count)


@_operation
def get_lane(_: Any, value: Any, lane: Any) -> Any:
    is_real = getattr(value, "is_real", False)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        number = builder.extract_element(*values) if isinstance(value, Vector) else values[0]
        return number if is_real else builder.sext(number, ir.IntType(64))

    return (types.float32 if is_real else types.int64)(value, types.intp), emit


@_operation
def greatest(_: Any, value: Any) -> Any:
    """Of a vector of floats."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(value.llvm.element, [value.llvm])
        reduce = builder.module.declare_intrinsic(f"llvm.vector.reduce.fmax.v{LANES}f32", fnty=kind)
        return builder.call(reduce, values, fastmath=("nnan",))

    return types.float32(value), emit


@_operation
def with_lane(_: Any, value: Any, lane: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if not isinstance(value, Vector):
            return values[2]
        return builder.insert_element(values[0], builder.trunc(values[2], value.llvm.element), values[1])

    return _common(value)(value, types.intp, types.int64), emit


@_operation
def call_back(_: Any, address: Any) -> Any:
    """Call the C function `int64 f(void)` at an address that is known only at run time, which keeps code cacheable."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        function = ir.FunctionType(ir.IntType(64), [])
        return builder.call(builder.inttoptr(values[0], function.as_pointer()), [])

    return types.intp(types.intp), emit
