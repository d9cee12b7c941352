"""Eight 64-bit integers as one value in compiled code, which LLVM maps to whatever vector instructions there are.

The operators work lane by lane, and an integer operand stands for eight copies. A comparison gives −1 or 0 in each
lane. Numba's own vectoriser ends each loop with a scalar remainder, which on a small pool costs more than the loop. So
these loops take whole blocks, and every array that they touch has room for a block beyond its last entry.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from .compiler import inlined
from .words import U64, Array, popcount

LANES = 8
_WORD: Any = ir.IntType(64)
_BLOCK: Any = ir.VectorType(_WORD, LANES)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _BLOCK))


def _block(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _LANES:
        return value
    single = builder.insert_element(_BLOCK(None), context.cast(builder, value, kind, types.int64), _WORD(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), LANES)(None))


def _blocks(context: Any, builder: Any, called: Any, arguments: Any) -> list[Any]:
    return [_block(context, builder, value, kind) for value, kind in zip(arguments, called.args)]


def _define(symbol: Any, instruction: Callable[..., Any]) -> None:
    class Typing(AbstractTemplate):
        def generic(self, operands: Any, _: Any) -> Any:
            if _LANES in operands and all(isinstance(kind, _Lanes | types.Integer) for kind in operands):
                return signature(_LANES, *map(types.unliteral, operands))

    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        return instruction(builder, *_blocks(context, builder, called, arguments))

    infer_global(symbol)(Typing)  # pyright: ignore[reportOptionalCall]
    for kinds in ((_Lanes, _Lanes), (_Lanes, types.Integer), (types.Integer, _Lanes)):
        lower_builtin(symbol, *kinds)(emit)


for _name in ("add", "sub", "mul", "and_", "or_", "xor"):
    _define(getattr(operator, _name), getattr(ir.IRBuilder, _name))
_define(operator.lshift, ir.IRBuilder.shl)
_define(operator.rshift, ir.IRBuilder.lshr)  # fills with zeros, unlike an integer's shift
for _name, _sign in {"lt": "<", "eq": "==", "gt": ">"}.items():
    _define(getattr(operator, _name), lambda b, x, y, sign=_sign: b.sext(b.icmp_signed(sign, x, y), _BLOCK))
_define(min, lambda b, x, y: b.select(b.icmp_signed("<", x, y), x, y))
_define(max, lambda b, x, y: b.select(b.icmp_signed(">", x, y), x, y))


def _address(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
    array = context.make_array(called.args[0])(context, builder, arguments[0])
    start = context.cast(builder, arguments[1], called.args[1], types.int64)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, _WORD(LANES - 1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.bitcast(builder.gep(array.data, [start], inbounds=True), _BLOCK.as_pointer())


def _holds_words(array: Any) -> bool:
    return array.layout == "C" and array.dtype in (types.int64, types.uint64)


def _load(context: Any, array: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, called, arguments), align=8)

    return (_LANES(array, start), emit) if _holds_words(array) else None


def _store(context: Any, array: Any, start: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        block = _block(context, builder, arguments[2], called.args[2])
        builder.store(block, _address(context, builder, called, arguments), align=8)
        return context.get_dummy_value()

    return (types.none(array, start, value), emit) if _holds_words(array) else None


def _where(context: Any, mask: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        mask, then, otherwise = _blocks(context, builder, called, arguments)
        return builder.select(builder.icmp_signed("<", mask, _BLOCK(None)), then, otherwise)

    return _LANES(mask, then, otherwise), emit


def _as_bits(context: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        signs = builder.icmp_signed("<", arguments[0], _BLOCK(None))
        return builder.zext(builder.bitcast(signs, ir.IntType(LANES)), _WORD)

    return types.int64(_LANES), emit


def _bytes_of(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.VectorType(ir.IntType(8), LANES)), _BLOCK)

    return _LANES(types.uint64), emit


def _copies(context: Any, value: Any) -> Any:
    return _LANES(types.int64), lambda *arguments: _blocks(*arguments)[0]


def _reduction(name: str) -> Any:
    def emit(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_WORD, [_BLOCK])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.{name}.v{LANES}i64"), arguments
        )

    return intrinsic(lambda context, block: (types.int64(_LANES), emit))


load: Any = intrinsic(_load)
"""`load(array, start)`: eight entries, counting through all the axes."""
store: Any = intrinsic(_store)
where: Any = intrinsic(_where)
as_bits: Any = intrinsic(_as_bits)
"""An integer whose bit i is set if lane i is negative, as where a comparison holds."""
bytes_of: Any = intrinsic(_bytes_of)
copies: Any = intrinsic(_copies)
total, least, greatest = _reduction("add"), _reduction("smin"), _reduction("smax")

_SET_BITS = np.array(
    [int.from_bytes(bytes(i for i in range(LANES) if bits >> i & 1), "little") for bits in range(1 << LANES)], np.uint64
)


@inlined
def positions(start: int) -> Any:
    """The eight integers from `start` on."""
    return bytes_of(U64(0x0706050403020100)) + start


@inlined
def append_positions(found: Array, count: int, mask: Any, start: int) -> int:
    """List, after the first `count` of `found`, the positions of a block's negative lanes. Returns how many."""
    bits = as_bits(mask)
    store(found, count, bytes_of(_SET_BITS[bits]) + start)
    return count + popcount(U64(bits))


def in_blocks(*shape: int, dtype: Any = np.int64) -> Array:
    """Zeros whose rows are lengthened to whole blocks, each of which fills one cache line."""
    shape = (*shape[:-1], -(-shape[-1] // LANES) * LANES)
    size = int(np.prod(shape))
    memory = np.zeros(size + LANES, dtype)
    start = -memory.ctypes.data // 8 % LANES
    return memory[start : start + size].reshape(shape)
