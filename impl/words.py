"""Operations on 64-bit words: the processor's bit counts and long product, and a mixing function."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .compiler import inlined

Array = np.ndarray[Any, Any]
U64: Any = np.uint64
GOLDEN = U64(0x9E3779B97F4A7C15)


def _count(instruction: str) -> Any:
    def typed(context: Any, word: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            zero_is_undefined = [] if instruction == "ctpop" else [ir.Constant(ir.IntType(1), 0)]
            return getattr(builder, instruction)(arguments[0], *zero_is_undefined)

        return types.int64(types.uint64), emit

    return intrinsic(typed)


popcount, trailing_zeros, leading_zeros = _count("ctpop"), _count("cttz"), _count("ctlz")


def _high_product(context: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(word, wide) for word in arguments))
        return builder.trunc(builder.lshr(product, ir.Constant(wide, 64)), ir.IntType(64))

    return types.int64(types.uint64, types.uint64), emit


high_product: Any = intrinsic(_high_product)
"""The upper word of a 128-bit product."""


def _rarely(context: Any, condition: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flag: Any = ir.IntType(1)
        expect = cgutils.get_or_insert_function(builder.module, ir.FunctionType(flag, [flag, flag]), "llvm.expect.i1")
        return builder.call(expect, [arguments[0], flag(0)])

    return types.boolean(types.boolean), emit


rarely: Any = intrinsic(_rarely)
"""The condition itself, marked so that the compiler gives its registers to the other branch."""


@inlined
def bit(position: int) -> Any:
    """The mask of a position within its word."""
    return U64(1) << U64(position & 63)


@inlined
def bit_length(value: int) -> int:
    """The bits needed for a non-negative integer."""
    return 64 - leading_zeros(U64(value))


@inlined
def mix(word: Any) -> Any:
    """SplitMix64's finaliser: a bijection that spreads each bit over all."""
    word = (word ^ (word >> U64(30))) * U64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> U64(27))) * U64(0x94D049BB133111EB)
    return word ^ (word >> U64(31))
