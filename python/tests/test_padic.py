"""The p-adic library, tracking and explanations."""

import copy
import itertools
import pickle
import random
import signal
from fractions import Fraction
from math import inf

import pytest
import tropical_f5 as tf
from tropical_f5 import padic

K = padic.Qp(2)


def ball(x):
    return x.lift(), x.precision_absolute()


def balls(numbers):
    return [ball(x) for x in numbers]


def somos(u, n=30):
    u = list(u)
    for _ in range(n):
        u.append((u[-1] * u[-3] + u[-2] ** 2) / u[-4])
    return u[-4:]


def test_numbers_have_the_operators_and_names_of_sage():
    x = K(17, 10)
    assert repr(x) == "1 + 2^4 + O(2^10)"
    assert balls([2 * x - 1, Fraction(1, 2) / x, x**2, x >> 1, -x]) == [
        (33, 11),
        (Fraction(241, 2), 9),
        (289, 11),
        (Fraction(17, 2), 9),
        (1007, 10),
    ]
    assert balls(x.sqrt(all=True)) == [(233, 9), (279, 9)] and ball(x ** Fraction(1, 2)) == (233, 9)
    assert ball(x.log().exp()) == (17, 10) and (x.residue(5), x.valuation(), abs(4 * x)) == (17, 0, Fraction(1, 4))
    assert x == 17 + 2**10 and x != 18 and x != "17" and not x - x and sum([x, x]) == 34
    assert (K(0).valuation(), K(3).precision_absolute(), K(0, 4).valuation()) == (inf, inf, 4)
    assert ball(K("1 + 2^4 + O(2^10)")) == ball(pickle.loads(pickle.dumps(x))) == ball(copy.deepcopy(x)) == (17, 10)
    assert x._latex_() == "1 + 2^{4} + O(2^{10})"

    q7 = padic.Qp(7, 5)
    assert ball(q7(Fraction(7, 3))) == (78435, 6) and q7(Fraction(7, 3)).rational_reconstruction() == Fraction(7, 3)
    assert q7.teichmuller(3) ** 6 == 1 and all(root**3 == 6 for root in q7(6).nth_root(3, all=True))
    assert len(q7(6).nth_root(3, all=True)) == 3 and not q7(3).is_square()
    assert padic.Qp(7)(2).sqrt().precision_absolute() == 20 and padic.Qp(7)(14).log(1, aprec=3) == 1 + q7(2).log()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: padic.Qp(6), tf.InputError, "not a prime"),
        (lambda: K(0.5), tf.InputError, "exact fraction"),
        (lambda: K(1, 5) * 0.5, TypeError, "unsupported"),
        (lambda: K(1, 5) + padic.Qp(3)(1), tf.InputError, "3-adic"),
        (lambda: K(1, 5) / 0, ZeroDivisionError, "by zero"),
        (lambda: 1 / K(0, 5), tf.PrecisionError, "may be zero"),
        (lambda: K(1, 2).sqrt(), tf.PrecisionError, "3 significant digits"),
        (lambda: K(3, 9).sqrt(), ValueError, "no square root"),
        (lambda: K(1, 2**40), tf.TooLargeError, "out of range"),
        (lambda: K(3, 9) ** K(1, 3), tf.InputError, "exponent"),
        (lambda: padic.matrix(K, [[1, 2], [3]]), tf.InputError, "rows of one length"),
        (lambda: padic.matrix(K, [[1, 2]]).det(), tf.InputError, "square"),
        (lambda: padic.matrix([[1]]), tf.InputError, "names the prime"),
        (lambda: padic.track(lambda x: [x[0].lift()], [K(1, 5)]), tf.InputError, "cannot use lift"),
        (lambda: padic.track(lambda x: None, [K(1, 5)]), tf.InputError, "NoneType"),
        (lambda: padic.track(lambda x: x[7], [K(1, 5)]), IndexError, "out of range"),
        (lambda: padic.track(lambda x: x, [1, 2]), tf.InputError, "names the prime"),
        (lambda: padic.track(lambda x: somos(x, 10**6), [K(1, 9)] * 4, memory_limit="4M"), tf.TooLargeError, "4 MiB"),
    ],
)
def test_bad_input_has_a_clear_error(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_matrices_and_polynomials_satisfy_their_identities():
    rng = random.Random(1)
    a = padic.matrix(4, [K(rng.randrange(2**30), 30) for _ in range(16)])
    identity = padic.matrix(K, 4, 4, [int(i == j) for i in range(4) for j in range(4)])
    p, lower, upper = a.LU()
    s, u, v = a.smith_form()
    assert a * a.inverse() == identity and p * lower * upper == a and u * a * v == s and a - a == 0 * a
    assert a * a.solve_right([1, 2, 3, 4]) == [1, 2, 3, 4] and a.charpoly()[0] == a.det() != 0
    assert padic.matrix(K, [[1, 2], [2, 4]]).right_kernel_matrix().rows() == [[-2, 1]]
    with pytest.warns(tf.F5Warning, match="conditional"):
        assert padic.matrix(2, [K(1, 5)] * 4).right_kernel_matrix().nrows() == 1
    assert pickle.loads(pickle.dumps(a)) == a

    x = padic.polynomial(K, [0, 1])
    f, g = x**2 - K(17, 20), x**3 + 2 * x + 4
    one, cofactor_f, cofactor_g = f.xgcd(g)
    assert cofactor_f * f + cofactor_g * g == one == 1 and g // f * f + g % f == g
    root = f.hensel_lift(1)
    assert ball(root) == ball(K(17, 20).sqrt()) and f.resultant(g) == g(root) * g(-root)
    assert f.hensel_factors(x - 9)[1] == x + root
    assert (g.newton_slopes(), g.newton_polygon()) == ([1, Fraction(1, 2), Fraction(1, 2)], [(0, 2), (1, 1), (3, 0)])


def test_what_is_proved_holds_on_all_lifts():
    def f(x):
        a, b, c = x
        if abs(a) < abs(b):
            a, b = b, a
        return [(a * a + c * b) / a, padic.matrix([[a, b], [b, a * c]]).det()]

    proved = 0
    for a, b, digits in itertools.product(range(8), range(8), (1, 2, 3)):
        found = padic.track(f, [K(a, digits), K(b, digits), 3])
        assert (found.outputs is None) == (found.doubt is not None)
        if found.outputs is not None:
            steps = itertools.product(range(0, 4 << digits, 1 << digits), repeat=2)
            lifts = [f([K(a + i), K(b + j), K(3)]) for i, j in steps]
            for k, y in enumerate(found.outputs):
                least = min((lift[k] - lifts[0][k]).valuation() for lift in lifts)
                assert y == lifts[0][k] and least >= y.precision_absolute()
                assert least == y.precision_absolute() or not found.optimal[k]
            proved += 1
    assert proved > 80


def test_tracking_tells_the_models_apart():
    calls = []
    inputs = [K(1, 30), K(1, 30), K(1, 30), K(3, 30)]
    found = padic.track(lambda u: calls.append(1) or somos(u), inputs)
    assert balls(found.interval) == balls(somos(inputs)) and len(calls) == 1
    assert found.is_optimal and [x.precision_absolute() for x in found.outputs] == [30] * 4
    assert found.outputs == somos([K(1), K(1), K(1), K(3)]) == found.floating_point
    assert found.lattice.det().valuation() == 4 * 30 + found.diffused_digits
    assert "30 (optimal)" in repr(found)

    explanation = found.explain()
    assert sum(step.digits for step in explanation.steps) == 30 - min(x.precision_absolute() for x in found.interval)
    assert explanation.steps[-1].code.startswith("u.append(") and explanation.steps[-1].file == __file__
    assert found.explain(-1).output == 3 and "By line" in repr(explanation)


def test_a_step_inside_the_library_names_the_line_that_called_it():
    def f(x):
        return padic.matrix(2, x).inverse()

    steps = padic.track(f, [K(n, 20) for n in (1, 1, 1, 5)]).explain().steps
    assert {step.code for step in steps[1:]} == {"return padic.matrix(2, x).inverse()"}


def test_an_interruption_is_not_taken_for_a_failure_of_the_lift():
    calls = []

    def f(x):
        calls.append(x[0].is_zero())
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        padic.track(f, [K(0, 5)])
    assert calls == [True] and padic.track(lambda x: x, [K(0, 5)]).is_optimal


def test_a_basis_and_a_trial_explain_themselves_in_objects(tmp_path):
    basis = tf.groebner_basis("2*x + y + z, x + y + 3*z", field="Qp", precision=10, weight=[0, 2, 3])
    explanation = basis.explain()
    assert sum(step.digits for step in explanation.steps) == explanation.loss == basis.losses.greatest
    assert (explanation.steps[1].pivot, explanation.steps[1].pivot_valuation, explanation.lead) == ("x", 1, "x")
    assert pickle.loads(pickle.dumps(basis)).explain("y:z").loss == 1
    assert explanation.plot(title="A run").save(tmp_path / "run.tex")[0].exists()

    run = tf.sweep(name="a", out=tmp_path, p=2, weight=[1, -3, 2], degrees=[2, 2, 2], trials=20, shard="1/1")
    assert run.explain().loss == run.trials.max_loss.max()
    assert run.explain(trial=3).loss == run.trials.max_loss[3]


def test_numbers_go_to_sage_and_back(sage):
    field, rng = sage.Qp(5, 60), random.Random(5)
    ours = padic.Qp(5)
    for _ in range(100):
        x = field(sage.QQ(rng.randrange(5**40)) / 5 ** rng.randrange(9), rng.randrange(-3, 40))
        assert str(ours(x)) == str(ours(x).sage()) == str(ours(x).sage(field)) == str(x)
    assert ball(ours(field(0, -2))) == (0, -2)
    x = field(6, 10)
    assert [str(y) for y in (ours(x).sqrt(), ours(x).log(), ours(5 * x).exp(), ours.teichmuller(2, 9))] == [
        str(y) for y in (x.sqrt(), x.log(), (5 * x).exp(), field.teichmuller(2, 9))
    ]

    def f(numbers):
        (y,) = numbers
        return [sage.ZZ(5) * y ** sage.ZZ(2) + sage.QQ(1) / 3 - y / sage.ZZ(2), x * y]

    found = padic.track(f, [x])
    assert found.outputs == f([x]) and found.optimal == [True, True]
    # A dense ring would need NTL.
    assert padic.polynomial(sage.PolynomialRing(field, "t", sparse=True)([-x, 0, 1])).hensel_lift(1) == x.sqrt()
    with pytest.raises(tf.InputError, match="own precision"):
        ours(sage.ZpFM(5)(1))
