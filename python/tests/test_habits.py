"""What a user of Sage types by habit."""

import inspect
import math
import pickle
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import tropical_f5 as tf


def typed(sage, text, **names):
    """Evaluate what is typed at Sage's prompt."""
    from sage.repl.preparse import preparse

    return eval(preparse(text), {**vars(sage), "tf": tf, **names})


@pytest.fixture
def small(tmp_path):
    return {"name": "a", "out": tmp_path, "trials": 1, "shard": "1/1"}


def setting(run, key):
    return re.search(rf"^{key} = (.*)$", run.manifest, re.MULTILINE)[1]


def test_generators_an_order_and_fields(sage):
    ring = sage.PolynomialRing(sage.QQ, "x,y")
    x, y = ring.gens()
    names = {"I": ring.ideal(5 * x + y, y**2)}
    assert typed(sage, 'tf.groebner_basis(I.gens(), order="degrevlex", field=QQ, p=5)', **names)[0] == y + 5 * x
    padic = typed(sage, "tf.groebner_basis(I.gens(), field=Qp(5, 20))", **names)
    assert padic[0].base_ring().prime() == 5 and padic.terms[0][1] == tf.Term((1, 0), 5, 21)


@pytest.mark.parametrize(
    ("text", "primes"),
    [("[2..11]", "[2, 3, 5, 7, 11]"), ("srange(8, 20)", "[11, 13, 17, 19]"), ("[[2..4], 101]", "[2, 3, 101]")],
)
def test_consecutive_integers_stand_for_their_primes(sage, small, text, primes):
    assert setting(tf.sweep(p=typed(sage, text), degrees=2, **small), "p") == primes


def test_a_composite_in_any_other_list_is_refused(sage, small):
    for text in ["[2, 4, 5]", "[3, 5..9]", "[4]", "[8..10]"]:
        with pytest.raises(tf.InputError, match="prime"):
            tf.sweep(p=typed(sage, text), **small)


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("[0, [-2..1], srange(0, 1, 1/2)]", "0,-2..1,0..1/2:1/2"),
        ("[[0, 2..6], [-1..2], [4, 3..1]]", "0..6:2,-1..2,1..4"),
        ("[[0], range(2), [1..2]]", "0,0..1,1..2"),
        ("[[0, [1..2], 0], [5, 5, [0..1]]]", ["0,1..2,0", "5,5,0..1"]),
        ("[[0, 1, 2], [3, 4, 5]]", ["0,1,2", "3,4,5"]),
    ],
)
def test_a_grid_takes_sages_ranges(sage, small, text, flag):
    found = tf.sweep(weight_grid=typed(sage, text), p=2, degrees=2, **small)
    expected = tf.sweep(weight_grid=flag, p=2, degrees=2, **{**small, "name": "b"})
    assert setting(found, "weight") == setting(expected, "weight")


def test_a_grid_that_reads_in_two_ways_warns(sage, small):
    with pytest.warns(tf.F5Warning, match="one weight"):
        run = tf.sweep(weight_grid=typed(sage, "[[0..2], [0..2], [0..2]]"), p=2, degrees=2, **small)
    assert setting(run, "weight") == '["0,1,2"]'


def test_a_run_shows_its_tuples(sage, small):
    one = tf.sweep(degrees=typed(sage, "[2..4]"), p=2, **small)
    assert one.degrees == [(2, 3, 4)] and repr(one).endswith("p = 2 and degrees (2,3,4)")
    every = tf.sweep(degrees="2..4", p=2, **{**small, "name": "b"})
    assert len(every.degrees) == 10 and "(2,2,2), (2,2,3)" in repr(every)


def results(x, y):
    system = [x**2 - 17, x * y - 3]
    return [f(system, p=2) for f in (tf.groebner_basis, tf.solve, tf.groebner_complex, tf.tropical_variety)]


def test_results_are_saved_cached_and_sent_between_processes(sage, tmp_path):
    from sage.misc.cachefunc import cached_function
    from sage.misc.persist import load, save
    from sage.parallel.decorate import parallel

    for field in [sage.QQ, sage.Qp(2, 30)]:
        x, y = sage.PolynomialRing(field, "x,y").gens()
        own = results(x, y)
        save(own, str(tmp_path / "results"))
        loaded = load(str(tmp_path / "results"))
        assert loaded == own == pickle.loads(pickle.dumps(loaded)) and list(map(repr, loaded)) == list(map(repr, own))
        assert all(a != b and list(a) == list(c) for a, b, c in zip(own, results(x, 2 * y), loaded, strict=True))
        assert loaded[0].normal_form(x**3) == own[0].normal_form(x**3)
        assert loaded[3].plot(complex=loaded[2]).svg == own[3].plot(complex=own[2]).svg
        ((_, returned),) = parallel(ncpus=2)(lambda _, x=x, y=y: results(x, y))([1])
        assert returned == own
        size = cached_function(lambda result: len(result))
        assert list(map(size, own)) == list(map(size, loaded)) and len(size.cache) == 4


def test_solutions_are_a_sequence_and_give_dicts(sage):
    for field in [sage.QQ, sage.Qp(2, 30)]:
        x, y = sage.PolynomialRing(field, "x,y").gens()
        found = tf.solve([x**2 - 17, y - 2 * x], p=2, vars=[y, x])
        assert len(found) == 2 and list(found) == found.solutions and found[1].multiplicity == 1
        for point in found.dicts():
            assert point[x] ** 2 == 17 and point["y"] == 2 * point[x] and list(point) == [y, x]
    assert tf.solve("x - 3", p=2, digits=4).dicts() == [{"x": "3 + O(2^4)"}]


def test_to_what_precision_a_polynomial_lies_in_the_ideal(sage):
    x, y = sage.PolynomialRing(sage.Qp(2, 20), "x,y").gens()
    basis = tf.groebner_basis([x + 3 * y])
    with pytest.raises(tf.PrecisionError, match="membership_precision"):
        basis.contains(x + 3 * y)
    assert [basis.membership_precision(f) for f in (x + 3 * y, x + 35 * y, y / 2)] == [20, 5, -1]
    exact = tf.groebner_basis("x + 3*y", p=3)
    assert [exact.membership_precision(f) for f in ("x + 3*y", "x + 21*y")] == [math.inf, 2]
    assert tf.groebner_basis("x + y", field="Qt", precision=9).membership_precision("x + y + t^4*y") == 4


ON_SYSTEMS = {"format", "show_input", "plot"}


@pytest.mark.parametrize(
    ("command", "functions", "only_flags"),
    [
        ("sweep", [tf.sweep], {"check", "print_config"}),
        ("reproduce", [tf.reproduce], set()),
        ("plot", [tf.plot], {"name", "out"}),
        ("table", [tf.table], {"name", "out"}),
        ("trial", [tf.Run.trial, tf.BasisExplanation.plot], {"name", "out", "plot"}),
        ("complex", [tf.groebner_complex, tf.GroebnerComplex.plot], ON_SYSTEMS),
        ("variety", [tf.tropical_variety, tf.TropicalVariety.plot], ON_SYSTEMS | {"tracking"}),
    ],
)
def test_the_keywords_are_the_flags(command, functions, only_flags):
    program = Path(sys.executable).with_name("experiments")
    text = subprocess.run([program, command, "--help"], capture_output=True, text=True, check=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ {6}--([a-z-]+)", text, re.MULTILINE)}
    parameters = [own for function in functions for own in inspect.signature(function).parameters.values()]
    assert all(own.kind != own.VAR_KEYWORD for own in parameters)
    keywords = {own.name for own in parameters if own.default is not own.empty}
    of_code = {"function", "inputs", "sampler"} if command == "sweep" else set()
    assert keywords == flags - only_flags | of_code


def test_mypy_sees_the_keywords(mypy, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import tropical_f5 as tf\n"
        "run: tf.Run = tf.sweep(name='a', p=range(9))\n"
        "cost: str = tf.sweep(name='a', dry_run=True)\n"
        "run.plot('primes', fit='c/p').svg\n"
        "tf.sweep(name='a', trails=3)\n"
        "run.plot(y_scale='cubic')\n"
        "tf.table(run, lable='a')\n"
    )
    checked = subprocess.run([*mypy, script.name], cwd=tmp_path, capture_output=True, text=True)
    assert set(re.findall(r"script.py:(\d+): error", checked.stdout)) == {"5", "6", "7"}, checked.stdout


def test_a_law_is_fitted(tmp_path):
    run = tf.sweep(name="a", out=tmp_path, p=range(2, 14), weight=[1, -3, Fraction(2)], degrees=[2, 2, 2], trials=200)
    figure = run.plot("primes", fit="c/(p-1)")
    points = figure.points
    constants = points["y"] * (points["x"] - 1)
    (fit,) = figure.fits.to_dict("records")
    (doubled,) = run.plot("primes", fit="c/(2*p-2)").fits.to_dict("records")
    assert constants.min() < fit["value"] < constants.max()
    assert doubled["value"] == pytest.approx(2 * fit["value"], 1e-4)
    assert doubled["standard_error"] == pytest.approx(2 * fit["standard_error"], 1e-4)
    figure.save(tmp_path / "f.svg")
    assert (tmp_path / "f.fit.csv").exists()
