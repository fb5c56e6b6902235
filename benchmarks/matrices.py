"""Benchmarks of the product and the star."""

from collections.abc import Iterator
from functools import partial
from operator import matmul

import numpy as np
from gmpy2 import mpq

import tropical_exact as te

from . import peers
from .instances import integers
from .measure import Row, best_of, require
from .peers import Settings, SkippedError
from .release import beside_release
from .works import ENTRIES

N = 1000
GEMM_TYPES = {"float32": "", "float64": "_f64", "int32": "_i32", "int64": "_i64"}


def _beside_gemm(work: str, a: np.ndarray, b: np.ndarray, kinds: list[str]) -> Row:
    seconds, C = best_of(partial(matmul, te.Matrix(a), te.Matrix(b)), runs=25)
    try:
        gemm = peers.module("tropical_gemm")
    except SkippedError as reason:
        return Row(work, seconds, f"skipped: {reason}")
    times = {}
    for kind in kinds:
        multiply = getattr(gemm, f"maxplus_matmul{GEMM_TYPES[kind]}")
        times[kind], c = best_of(partial(multiply, a.astype(kind), b.astype(kind)))
        require(C == np.asarray(c).astype(np.int64).reshape(N, N), work)
    fastest = min(times, key=times.__getitem__)
    return Row(work, seconds, f"tropical-gemm, {fastest}", times[fastest])


def products(settings: Settings) -> Iterator[Row]:
    a, b = integers(0, (2, N, N), 1000)
    yield _beside_gemm("Product, entries within ±1,000", a, b, list(GEMM_TYPES))
    # The terms rise along each sum, so that none can be passed over.
    rising = np.broadcast_to(np.arange(N), (N, N))
    yield _beside_gemm("The same, worst case", rising + a // 1000, b // 1000, list(GEMM_TYPES))
    yield _beside_gemm("Product, entries to 2⁴⁰", *integers(0, (2, N, N), 2**40), ["int64"])


def rationals(settings: Settings) -> Iterator[Row]:
    numerators = integers(0, (2, N, N), 1000)
    whole = partial(matmul, *map(te.Matrix, numerators))
    for most in 4, 10:
        denominators = np.random.default_rng(most).integers(1, most + 1, (2, N, N))
        A, B = (
            te.Matrix(map(mpq, p.tolist(), q.tolist()) for p, q in zip(*side, strict=True))
            for side in zip(numerators, denominators, strict=True)
        )
        seconds, C = best_of(partial(matmul, A, B), runs=25)
        require(
            all(C[i, i] == max(map(sum, zip(A[i], B[:, i], strict=True))) for i in range(20)),
            "product",
        )
        yield Row(
            f"Product, denominators to {most}",
            seconds,
            "our integer product",
            best_of(whole, 25)[0],
        )


def stars(settings: Settings) -> Iterator[Row]:
    a = -1 - np.abs(integers(0, (N, N), 999))
    A = te.Matrix(a)
    seconds, S = best_of(partial(te.star, A), runs=25)
    require(S == te.Matrix.identity(N) + A @ S, "star")  # unique, as every circuit is negative
    yield Row("Star, 1000x1000", seconds, "our product", best_of(lambda: A @ A, runs=25)[0])

    seconds, S = best_of(partial(te.star, A[:100, :100]))
    try:
        theirs, T = best_of(
            peers.module("petritub.max_plus").Matrix(a[:100, :100].tolist()).star, 1
        )
    except SkippedError as reason:
        yield Row("Star, 100x100", seconds, f"skipped: {reason}")
    else:
        require(S == [[T[i, j] for j in range(100)] for i in range(100)], "star")
        yield Row("Star, 100x100", seconds, "petritub", theirs)


def wide_products(settings: Settings) -> Iterator[Row]:
    for kind in ENTRIES:
        yield beside_release(settings, f"Product, 200x200, {kind}", "product", kind)


def symbols(settings: Settings) -> Iterator[Row]:
    yield beside_release(settings, "A⁴, for 4x4 distinct symbols", "symbolic_power")
