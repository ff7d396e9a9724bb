"""Finite extensions of Q_p."""

import itertools
import pickle
import random

import pytest
import tropical_f5 as tf
from tropical_f5 import padic

POLYNOMIALS = ["a^2 + a + 1", "a^2 - 2", "a^2 + a + 1, b^2 + 2*b - 2*a"]


@pytest.mark.parametrize("polynomials", POLYNOMIALS)
def test_numbers_satisfy_their_identities(polynomials):
    random.seed(1)
    K = padic.Extension(2, polynomials)
    x, y = K.random_element(30) + 4, K.random_element(30)
    assert (x * y).norm() == x.norm() * y.norm() and (x + y).trace() == x.trace() + y.trace()
    assert x in (x * x).sqrt(all=True) and (8 * y).exp().log() == 8 * y
    assert K(2).valuation() == K.e() and K.uniformizer().norm().valuation() == K.f()
    for copy in (pickle.loads(pickle.dumps(x)), K(repr(x))):
        assert (copy.lift(), copy.precision_absolute()) == (x.lift(), 30)


def test_a_field_is_given_by_its_degrees_or_refused_with_the_reason():
    assert padic.Extension(3, residue_degree=2, ramification=3).polynomials() == "a^2 + 2*a + 2, pi^3 - 3"
    a = padic.Qq(8).gen()
    assert a.add_bigoh(1).frobenius() == a * a
    assert padic.Qq(4).ext([-2 * padic.Qq(4).gen(), 0, 1]).polynomials() == "a^2 + a + 1, b^2 - 2*a"
    with pytest.raises(tf.InputError, match="neither unramified nor Eisenstein"):
        padic.Extension(2, "a^2 + 1")
    with pytest.warns(tf.F5Warning, match="not the polynomial of Sage"):
        padic.Qq(2**20)


def test_random_elements_are_uniform():
    random.seed(2)
    K = padic.Extension(2, POLYNOMIALS[2])
    drawn = [repr(K.random_element(3)) for _ in range(6400)]
    counts = [drawn.count(text) for text in set(drawn)]
    assert len(counts) == 64 and sum((n - 100) ** 2 / 100 for n in counts) < 63 + 4 * 126**0.5


def test_matrices_and_polynomials_over_q_p_meet_numbers_of_an_extension():
    Q, K = padic.Qp(2), padic.Extension(2, "a^2 - 2")
    a = K.gen()
    f = padic.polynomial(Q, [Q(-2, 10), 0, 1])
    assert f(a).is_zero() and f(a).precision_absolute() == 20
    assert (f // padic.polynomial(K, [-a, 1])).list() == [a, 1]
    m = padic.matrix(Q, [[0, Q(2, 10)], [1, 0]])
    assert m * [a, 1] == [a * a, a] and (a * m).det() == -4 and (m * (m * a)).base_ring() == K


@pytest.mark.parametrize("polynomials", POLYNOMIALS[:2])
def test_what_is_proved_is_the_least_ball_around_all_lifts(polynomials):
    K = padic.Extension(2, polynomials)
    a, pi = K.gen(), K.uniformizer()

    def f(x):
        return [x[0] * x[0] - a * x[1] / (x[1] + a + 1)]

    found = padic.track(f, [K(a + 1, 3), K(4, 5)])
    digits = [0, 1, a, a + 1]
    values = [f([a + 1 + s * pi**3, 4 + t * pi**5])[0] for s, t in itertools.product(digits, digits)]
    (output,) = found.outputs
    assert all(output == value for value in values) and found.is_optimal
    assert min((value - values[0]).valuation() for value in values) == output.precision_absolute()


def test_a_function_is_swept_over_extensions(tmp_path):
    def quotient(x):
        return [x[1] / x[0]]

    axes = {"p": 2, "residue_degree": [1, 2], "ramification": [1, 2]}
    run = tf.sweep(name="a", out=tmp_path, function=quotient, inputs=2, trials=1500, **axes)
    rows = run.summary.to_dict("records")
    assert sorted((row["q"], row["ramification"]) for row in rows) == [(2, 1), (2, 2), (4, 1), (4, 2)]
    for row in rows:
        truth = (2 * row["q"] + 1) / (row["q"] ** 2 - 1)
        assert abs(row["mean_loss"] - truth) < row["mean_high"] - row["mean_low"] < 0.3 * truth


def sage_fields(sage):
    x = sage.ZZ["x"].gen()
    unramified = sage.Qq(sage.ZZ(9), 12, names="a")
    return [unramified, sage.Qp(2, 12).ext(x**3 + 2 * x + 2, names="w"), unramified.ext(x**2 - 3, names="b")]


def test_numbers_go_to_sage_and_back(sage):
    for field in sage_fields(sage):
        theirs = ((field.gen() + 5) ** 3 / field.prime()).add_bigoh(7)
        ours = padic.matrix([[theirs]])[0, 0]
        assert (ours.valuation(), ours.precision_absolute()) == (theirs.valuation(), 7)
        back = (ours * ours + 1).sage(field)
        expected = theirs * theirs + 1
        assert back == expected and back.precision_absolute() == expected.precision_absolute()


def test_the_unramified_fields_are_those_of_sage(sage):
    for q in (4, 8, 2**12, 2**16, 3**6, 5**4, 7**3, 101**2, 251**4):
        theirs = sage.Qq(sage.ZZ(q), 5, names="a").gen()
        assert padic.matrix([[theirs]]).base_ring() == padic.Qq(q)


def test_a_system_of_sage_is_solved_in_its_field(sage):
    for field in sage_fields(sage)[:2]:
        x, y = sage.PolynomialRing(field, "x,y").gens()
        g = field.gen()
        system = [(x - g) * (x - 1), y - g * x]
        points = [point.coordinates for point in tf.solve(system)]
        assert len(points) == 2 and (g, g * g) in points and (1, g) in points
        assert all(f.base_ring() is field for f in tf.groebner_basis(system))
