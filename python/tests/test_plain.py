"""Text, SymPy, errors and manners."""

import doctest
import math
import os
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction

import pytest
import sympy
import tropical_f5 as tf
from tropical_f5 import _native

# Cyclic 8, which takes hours.
SLOW = ["+".join("*".join(f"x{(i + j) % 8}" for j in range(k)) for i in range(8)) for k in range(1, 8)]
SLOW.append("x0*x1*x2*x3*x4*x5*x6*x7 - h^8")


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=True).stdout


def test_the_docstrings_are_right():
    assert doctest.testmod(tf) == (0, 2)
    assert doctest.testmod(tf.padic) == (0, 4)


def test_text_and_files(tmp_path):
    found = tf.solve(["x^2 - 17", "y - x", "z"], p=2, digits=5)
    assert [s.coordinates for s in found.solutions] == [(f"{n} + O(2^5)",) * 2 + ("0",) for n in (9, 23)]
    assert found.terms[0].coordinates == (tf.Number(9, 5), tf.Number(9, 5), tf.Number(0, None))
    assert found.valuations == [tf.TropicalPoint((0, 0, math.inf), 2)]
    with pytest.warns(tf.F5Warning, match="partial"):
        assert tf.solve("x^2 + O(2^8)", precision=9).valuations[0].point == (tf.AtLeast(Fraction(4)),)
    with pytest.warns(tf.F5Warning, match="taken as exact"):
        tf.solve("x + O(2^8)")
    (tmp_path / "a.sing").write_text("ring r = 0,(y,x),dp; ideal i = x2-3y2;", encoding="utf-16")
    assert tf.groebner_basis(tmp_path / "a.sing").polynomials == ["y^2 - 1/3*x^2"]
    basis = tf.groebner_basis("4*x + 12*y", digits=10)
    assert basis.losses == tf.Losses(12, 1, 2.0, 2) and r"\left(3 + O(2^{10})\right)\,y" in basis._repr_latex_()


def test_numbers_may_be_longer_than_python_prints():
    (term,) = tf.groebner_basis("x - 3^20000*y")._native.terms()[0][1:]
    assert term[1] == [(0, -(3**20000), 1)] and len(tf.groebner_basis("x - 3^20000*y")._repr_latex_()) > 9000


def test_sympy_agrees_with_its_own_lex_basis():
    x, y, t = sympy.symbols("x y t", positive=True)
    system = [x**2 + y**2 / 3 - 1, sympy.Eq(x * y, sympy.Rational(1, 7))]
    expected = sympy.groebner([system[0], x * y - sympy.Rational(1, 7)], x, y, order="lex", domain="QQ").exprs
    assert tf.groebner_basis(system, basis="lex").polynomials == expected[::-1]
    assert tf.groebner_basis([sympy.Poly(x + 3 * y, y, x)]).polynomials == [sympy.Poly(y + x / 3, y, x)]
    with pytest.warns(tf.PrecisionWarning):
        assert tf.groebner_basis([t * x + y / t], field="Qt", precision=9).polynomials == [y + t**2 * x]
    for bad in [x / 2.5, sympy.sqrt(2) * x, 1 / x, sympy.sin(x)]:
        with pytest.raises(tf.InputError):
            tf.groebner_basis([bad])


def test_errors_have_types_and_attributes():
    with pytest.raises(tf.PrecisionError) as caught:
        tf.groebner_basis("O(2^3)*x^2 + 16*y^2", field="Qp", precision=10)
    assert (caught.value.degree, caught.value.precision) == (2, 3)
    with pytest.raises(tf.ParseError) as caught:
        tf.groebner_basis("x,\ny + * 2")
    assert (caught.value.line, caught.value.column) == (2, 5)
    with pytest.raises(tf.InfiniteSolutionsError) as caught:
        tf.solve("x*y - z", p=3)
    assert caught.value.dimension == 2
    with pytest.raises(tf.TooLargeError):
        tf.groebner_basis(SLOW, memory_limit="1M")
    with pytest.raises(tf.InputError, match="order"):
        tf.groebner_basis("x", order="deglex")
    with pytest.raises(tf.InternalError, match="on purpose"):
        _native.panic()
    assert tf.groebner_basis("x").polynomials == ["x"]


def test_ctrl_c_stops_a_computation_while_other_threads_run():
    """The signal comes from a thread, which runs only if the interpreter is let go."""
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        tf.groebner_basis(SLOW)
    assert tf.groebner_basis("x").polynomials == ["x"]


def test_ctrl_c_leaves_a_sweep_resumable(tmp_path):
    flags = {"p": 2, "weight": [1, -3, 2], "degrees": [3, 3, 3], "out": tmp_path}
    trials = tmp_path / "data/a/trials.csv"

    def interrupt():
        while not trials.exists() or trials.stat().st_size < 5000:
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        tf.sweep(name="a", trials=10**8, **flags)
    with pytest.warns(tf.F5Warning, match="unfinished"):
        count = int(tf.open_run("a", tmp_path).summary["trials"][0]) + 50
    assert tf.sweep(name="a", trials=count, **flags).trials.equals(tf.sweep(name="b", trials=count, **flags).trials)


def test_nothing_heavy_is_imported_and_a_forked_child_works():
    code = """
import os, sys, tropical_f5 as tf
tf.solve("x^2 - 17", p=2)
if os.fork() == 0:
    os._exit(len(tf.solve("x^2 - 17", p=2).solutions))
print(os.wait()[1] >> 8, [name for name in ("sage", "sympy", "pandas") if name in sys.modules])
"""
    assert python(code) == "2 []\n"


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF symbols")
def test_gmp_is_static_and_hidden():
    symbols = subprocess.run(["nm", "-D", _native.__file__], capture_output=True, text=True, check=True).stdout
    assert "PyInit__native" in symbols and "gmp" not in symbols


def test_what_rests_on_a_conditional_basis_says_so():
    basis = tf.groebner_basis("x + y, x + 17*y", field="Qp", p=2, precision=4)
    with pytest.warns(tf.F5Warning, match="conditional"):
        assert basis.hilbert_series().dimension == 1
    with pytest.warns(tf.F5Warning, match="conditional"):
        assert not basis.contains("x")
    for system, status in [("x + y, x + 17*y", "conditional"), ("x + y", "certified")]:
        with pytest.raises(tf.InfiniteSolutionsError) as raised:
            tf.solve(system, field="Qp", p=2, precision=4)
        assert raised.value.status == status


def test_a_cluster_is_no_solution_in_the_field():
    with pytest.warns(tf.F5Warning, match="partial"):
        found = tf.solve("x^3 - (27 + O(3^4))", p=3, precision=20)
    assert found[0].is_cluster and found.dicts() == [] and found[0] in found
    with pytest.raises(tf.InputError):
        _ = (3,) in found
