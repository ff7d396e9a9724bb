"""Times tracking from Python. Run it with `scripts/python python benches/tracking.py`, after `scripts/test`."""

import random
import timeit
from collections.abc import Callable
from math import isqrt

import tropical_f5 as tf
from tropical_f5 import padic
from tropical_f5.padic import Padic


def berkowitz(entries: list[Padic]) -> list[Padic | int]:
    """Give the characteristic polynomial without its leading 1, from the top down."""
    n = isqrt(len(entries))
    a = [entries[i * n : (i + 1) * n] for i in range(n)]
    coefficients: list[Padic | int] = [1]
    for k in range(n):
        series: list[Padic | int] = [1, -a[k][k]]
        vector: list[Padic | int] = [a[i][k] for i in range(k)]
        for _ in range(k):
            series.append(-sum(a[k][j] * vector[j] for j in range(k)))
            vector = [sum(a[i][j] * vector[j] for j in range(k)) for i in range(k)]
        coefficients = [sum(coefficients[j] * series[i - j] for j in range(min(i, k) + 1)) for i in range(k + 2)]
    return coefficients[1:]


def seconds(work: Callable[[], object]) -> str:
    """Give the best of three times."""
    return f"{min(timeit.repeat(work, number=1, repeat=3)):.3f} s"


def main() -> None:
    """Print a line for each prime."""
    random.seed(1)
    for p in (2, 7, 101):
        field, times = padic.Qp(p), []
        for n in (10, 20):
            inputs = [field(random.randrange(p**30), 30) for _ in range(n * n)]
            assert padic.track(berkowitz, inputs).is_optimal
            times.append(f"{n} x {n}: {seconds(lambda inputs=inputs: padic.track(berkowitz, inputs))}")  # type: ignore[misc]
        monomials = [f"x^{i}*y^{j}*z^{4 - i - j}" for i in range(5) for j in range(5 - i)]
        system = ",".join("+".join(f"{random.randrange(p**60)}*{m}" for m in monomials) for _ in range(3))
        basis = tf.groebner_basis(system, field="Qp", p=p, precision=60, weight=[1, -3, 2])
        print(f"p = {p}: track of a characteristic polynomial, {', '.join(times)}; explain: {seconds(basis.explain)}")


if __name__ == "__main__":
    main()
