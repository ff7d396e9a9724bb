"""The question that is answered is the one that the caller wrote."""

import itertools
import json
from fractions import Fraction

import numpy
import pandas
import pytest
import sympy
import tropical_f5 as tf

BASES = {
    "QQ": lambda sage: sage.QQ,
    "ZZ": lambda sage: sage.ZZ,
    "Qp": lambda sage: sage.Qp(5, 10),
    "Zp": lambda sage: sage.Zp(5, 10),
    "Fp((t))": lambda sage: sage.LaurentSeriesRing(sage.GF(5), "t"),
    "Q[[t]]": lambda sage: sage.PowerSeriesRing(sage.QQ, "t"),
}


def variables(sage, base, names):
    return sage.PolynomialRing(base, len(names), list(names)).gens()


def exponents(terms):
    return sorted(term.exponents for term in terms)


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("order", ["x,y,z", "z,x,y"])
def test_sages_variables_are_matched_by_name(sage, base, order):
    base = BASES[base](sage)
    x, y, z = variables(sage, base, "xyz")
    basis = tf.groebner_basis([x**2], vars=order)
    for names in itertools.permutations("xyz"):
        other = dict(zip(names, variables(sage, base, names), strict=True))
        f = other["x"] ** 2 + other["x"] * other["y"] ** 2 + other["z"] ** 3
        assert basis.normal_form(f) == x * y**2 + z**3
        assert exponents(basis.normal_form_terms(f)) == exponents(basis.normal_form_terms(x * y**2 + z**3))
        assert basis.contains(other["x"] ** 3) and not basis.contains(other["y"] ** 3)
        assert tf.groebner_basis([x**2, other["y"] ** 3]).leading_monomials == [x**2, y**3]


@pytest.mark.parametrize("base", BASES)
def test_a_ring_may_have_other_variables_if_they_do_not_occur(sage, base):
    base = BASES[base](sage)
    x, y = variables(sage, base, "xy")
    basis = tf.groebner_basis([x**2])
    (alone,) = variables(sage, base, "y")
    assert basis.normal_form(alone**2) == y**2
    assert tf.groebner_basis([alone**3, x**2]).leading_monomials == [x**2, y**3]
    u, v = variables(sage, base, "uy")
    assert basis.normal_form(v**2) == y**2
    with pytest.raises(tf.InputError, match="u is not among"):
        basis.normal_form(u**2)
    with pytest.raises(tf.InputError, match="u is not among"):
        tf.groebner_basis([x, u])


def test_solutions_and_sweeps_match_by_name(sage, tmp_path):
    x, _ = variables(sage, sage.Qp(5, 10), "xy")
    y, _ = variables(sage, sage.Qp(5, 10), "yx")
    (solution,) = tf.solve([x - 1, y - 2]).solutions
    assert solution.coordinates == (1, 2)
    x, _ = variables(sage, sage.QQ, "xy")
    y, _ = variables(sage, sage.QQ, "yx")
    manifest = tf.sweep(name="a", out=tmp_path, system=[x, y**2], p=2, weight=[0, 0], trials=1, shard="1/1").manifest
    assert "*x^1" in manifest and "*y^2" in manifest


def test_a_basis_reduces_its_own_elements_in_whichever_ring_they_came_back(sage):
    x, y = variables(sage, sage.QQ, "xy")
    homogenized = tf.groebner_basis([x**2 - y], homogenize=True)
    assert homogenized.contains(homogenized[0]) and not homogenized.contains(x**2 - y)
    completed = tf.groebner_basis([x + 3 * y], field="Qp", p=5, precision=9)
    assert completed.normal_form_terms(completed[0]) == [tf.Term((0, 1), 0, 9)]


def test_rings_over_rings_and_constants_are_read(sage):
    x, y = variables(sage, sage.QQ, "xy")
    basis = tf.groebner_basis([x - 2])
    inner = sage.PolynomialRing(sage.QQ, "y")
    outer = sage.PolynomialRing(inner, "x").gen()
    assert basis.normal_form(inner.gen() * outer**2) == 4 * y
    assert [basis.normal_form(c) for c in (3, Fraction(1, 2), sage.QQ(5) / 7)] == [3, sage.QQ(1) / 2, sage.QQ(5) / 7]

    series = sage.LaurentSeriesRing(sage.GF(5), "t")
    x, y = variables(sage, series, "xy")
    t, u = variables(sage, sage.GF(5), "ty")
    assert tf.groebner_basis([x]).normal_form(3 * t**2 * u) == 3 * series.gen() ** 2 * y


def test_a_coefficient_keeps_the_precision_of_its_own_ring(sage):
    x, _ = variables(sage, sage.Qp(2, 5), "xy")
    basis = tf.groebner_basis([x])
    _, fine = variables(sage, sage.Qp(2, 30), "xy")
    _, exact = variables(sage, sage.QQ, "xy")
    assert basis.normal_form_terms(1025 * fine) == [tf.Term((0, 1), 1025, 30)]
    assert basis.normal_form_terms(1025 * exact) == [tf.Term((0, 1), 1025, None)]
    with pytest.warns(tf.PrecisionWarning, match="more digits"):
        basis.normal_form(1025 * fine)
    (solution,) = tf.solve([x - 1, fine - 1025]).solutions
    assert [(c.lift(), c.precision_absolute()) for c in solution.coordinates] == [(1, 5), (1025, 30)]


def test_another_prime_field_or_parameter_is_refused(sage):
    series = sage.LaurentSeriesRing
    fields = [sage.Qp(2), sage.Qp(3), series(sage.GF(2), "t"), series(sage.GF(3), "t"), series(sage.GF(2), "s")]
    fields.append(series(sage.QQ, "t"))
    for own, other in itertools.permutations(fields, 2):
        x, _ = variables(sage, own, "xy")
        _, y = variables(sage, other, "xy")
        with pytest.raises(tf.InputError):
            tf.groebner_basis([x]).normal_form(y)
        with pytest.raises(tf.InputError):
            tf.groebner_basis([x, y])
    for own, other in [(sage.QQ, sage.Qp(2)), (sage.QQ, sage.GF(5)), (sage.Qp(2), sage.ZpFM(2)), (fields[2], sage.QQ)]:
        with pytest.raises(tf.InputError):
            tf.groebner_basis(variables(sage, own, "xy")).normal_form(variables(sage, other, "xy")[0])


def test_sympys_variables_are_matched_by_name():
    x, y = sympy.symbols("x y")
    basis = tf.groebner_basis([x**2, y**5], vars=[y, x])
    assert basis.normal_form(sympy.Poly(x**2 + y**3, x, y)) == y**3
    assert basis.normal_form(sympy.Symbol("y", positive=True) ** 2) == y**2
    assert tf.groebner_basis([sympy.Poly(x**2, x, y), sympy.Poly(y**3, y, x)]).leading_monomials == [x**2, y**3]
    for bad in [sympy.Symbol("u"), x + sympy.Symbol("x", positive=True)]:
        with pytest.raises(tf.InputError):
            basis.normal_form(bad)


def test_what_sympy_means_otherwise_is_refused():
    x, y, t = sympy.symbols("x y t")
    a, b = sympy.symbols("a b", commutative=False)
    for system in [
        [a * b - b * a],
        [x < y],
        [x, sympy.Eq(x, x)],
        [sympy.Poly(t * x + y, x, y)],
        [sympy.Symbol("u v")],
        sympy.groebner([x + 3 * y], modulus=5),
    ]:
        with pytest.raises(tf.InputError):
            tf.groebner_basis(system)
    with pytest.raises(tf.InputError, match="finite field"):
        tf.groebner_basis([sympy.Poly(t * x, x, domain=sympy.GF(5)[t])], field="Qt", precision=5)
    assert tf.groebner_basis([sympy.Poly(t * x + y, x, y)], vars=[x, y, t]).variables == ["x", "y", "t"]
    assert tf.groebner_basis([t * x], field="Qt", vars="x, t", precision=5).variables == ["x"]
    with pytest.warns(tf.F5Warning, match="t is a variable"):
        tf.groebner_basis([t * x + y**2], parameter=t)


def test_a_comparison_or_a_foreign_polynomial_is_no_polynomial(sage):
    x, y = variables(sage, sage.Qp(2), "xy")
    u, v = sympy.symbols("x y")
    for system, foreign in [([x], u), ([u], x), ("x", u)]:
        for f in [x == y, u == v, 0.0, None, [1], foreign]:
            with pytest.raises(tf.InputError):
                tf.groebner_basis(system).contains(f)


def test_systems_come_in_any_collection_but_a_mapping(sage, tmp_path, monkeypatch):
    x, y = variables(sage, sage.QQ, "xy")
    ideal = x.parent().ideal([x**2, y**3])
    for system in [ideal.gens(), iter(ideal.gens()), set(ideal.gens())]:
        assert tf.groebner_basis(system).polynomials == [x**2, y**3]
    for system in [{x: 1}, {"x": "y"}, b"x", sage.QQ, x.parent(), None, itertools.count()]:
        with pytest.raises(tf.InputError):
            tf.groebner_basis(system)
    assert tf.groebner_basis(["x # first", "+ y"]).polynomials == ["x", "y"]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f").write_text("x + y")
    with pytest.warns(tf.F5Warning, match="Path"):
        tf.groebner_basis("f")


def test_a_term_order_that_is_not_used_is_a_warning(sage):
    x, y = sage.PolynomialRing(sage.QQ, "x,y", order="lex").gens()
    with pytest.warns(tf.F5Warning, match="lex, is not used"):
        tf.groebner_basis([x - y**2])
    assert tf.groebner_basis([x - y**2], order="degrevlex").leading_monomials == [y**2]


@pytest.mark.parametrize("name", ["homogenize", "certify", "hilbert", "initial_ideal", "tropical_variety"])
def test_a_switch_is_true_or_false(sage, name):
    def answer(value):
        return tf.groebner_basis("x^2 + 2*y^2, x*y", route="modular", **{name: value}).render("json")

    assert answer(True) != answer(False)
    assert all(answer(off) == answer(False) for off in [0, None, numpy.False_, sage.ZZ(0), sympy.false])
    assert all(answer(on) == answer(True) for on in [1, numpy.True_, sage.ZZ(1)])
    for bad in ["no", "False", "", 2, 0.0, [], [False]]:
        with pytest.raises(tf.InputError, match=f"{name} must be True or False"):
            answer(bad)


def test_a_weight_is_an_ordered_list_of_exact_numbers(sage):
    def weight(value):
        return json.loads(tf.groebner_basis("x + y + z", weight=value).render("json"))["weight"]

    ordered = {"x": 0, "y": 1, "z": 2}.values()
    for value in [range(3), (0, 1, 2), "0,1,2", numpy.arange(3), iter([0, 1, 2]), ordered, sympy.Tuple(0, 1, 2)]:
        assert weight(value) == ["0", "1", "2"]
    assert weight([Fraction(1, 2), sage.QQ(-1) / 3, sympy.Rational(1, 5)]) == ["1/2", "-1/3", "1/5"]
    for bad in [
        {2, 1, 0},
        frozenset([2, 1, 0]),
        {0: 5, 1: 6, 2: 7},
        sage.Set([0, 1, 2]),
        sympy.FiniteSet(0, 1, 2),
        pandas.DataFrame([[5, 6, 7]]),
        b"012",
        [0, [1, 2]],
        [0, 0.5, 1],
        [0, True, 1],
        [0, None, 1],
        [0, sage.GF(5)(-1), 1],
        False,
        sage.ZZ,
    ]:
        with pytest.raises(tf.InputError, match="weight"):
            weight(bad)


@pytest.mark.parametrize("function", [tf.groebner_basis, tf.solve])
@pytest.mark.parametrize("name", ["p", "precision", "digits", "threads"])
def test_an_integer_is_no_float_boolean_residue_or_list(sage, function, name):
    others = {"p": 3, "field": "Qp" if name == "precision" else None}
    expected = function("x - 7", **{**others, name: 3}).render()
    for good in ["3", numpy.int64(3), sage.ZZ(3), sage.QQ(3), sympy.Integer(3)]:
        assert function("x - 7", **{**others, name: good}).render() == expected
    for bad in [False, True, 3.0, Fraction(7, 2), sage.GF(5)(8), sage.ZpFM(5)(3), [3], {3}, sage.Primes()]:
        with pytest.raises(tf.InputError, match=f"{name} must be an integer"):
            function("x - 7", **{**others, name: bad})


def test_the_other_keywords_and_arguments_are_checked(sage):
    x, y = variables(sage, sage.Qp(2), "xy")
    assert tf.groebner_basis([x + y], vars=(y, x)).variables == ["y", "x"]
    for bad in [{"x", "y"}, {"y": 0, "x": 1}, [["y"], "x"], [x * y, x], False]:
        with pytest.raises(tf.InputError, match="vars"):
            tf.groebner_basis([x + y], vars=bad)
    names = "convention order field parameter basis degree_bound algorithm tracking route input_format memory_limit"
    for name, bad in itertools.product(names.split(), [False, ["lex"], sage.ZZ]):
        with pytest.raises(tf.InputError, match=name):
            tf.groebner_basis("x", **{name: bad})
    with pytest.warns(tf.F5Warning, match="MiB"):
        tf.groebner_basis("x", memory_limit=4 * 10**9)
    basis = tf.groebner_basis("x")
    for call in [basis.render, basis.hilbert_series().coefficient, tf.solve("x", p=2).render]:
        for bad in [True, 1.5, None]:
            with pytest.raises(tf.InputError):
                call(bad)


def test_the_field_may_be_one_of_sages(sage):
    x, y = variables(sage, sage.QQ, "xy")
    assert tf.groebner_basis([3 * x + y], field=sage.QQ, p=5).polynomials == [x + y / 3]
    assert tf.groebner_basis([x + 7 * y], field=sage.Qp(5, 20)).terms[0][1] == tf.Term((0, 1), 7, 20)
    assert tf.groebner_basis("x + 7*y", field=sage.Qp(5, 20), precision=4).polynomials == ["x + (7 + O(5^4))*y"]
    assert tf.solve("x - 7", field=sage.Qp(5, 6)).terms[0].coordinates == (tf.Number(7, 6),)
    series = sage.LaurentSeriesRing(sage.GF(3), "s", default_prec=4)
    assert tf.groebner_basis("x + s*y", field=series).polynomials == ["x + (s + O(s^4))*y"]
    assert tf.groebner_basis(variables(sage, series, "x"), field="Fp((t))").status == "certified"
    padic = variables(sage, sage.Qp(5, 20), "xy")
    assert tf.groebner_basis(padic, field=sage.Qp(5, 20)).polynomials == list(padic)
    for field in [sage.QQ, sage.Qp(3, 20), sage.Qp(5, 30)]:
        with pytest.raises(tf.InputError, match="contradicts"):
            tf.groebner_basis(padic, field=field)
    with pytest.raises(tf.InputError, match="contradicts"):
        tf.groebner_basis("x", field=sage.Qp(5), p=3)
    for field in [sage.ZZ, sage.GF(5), sage.Zp(5), x.parent()]:
        with pytest.raises(tf.InputError, match="field"):
            tf.groebner_basis("x", field=field)


def test_solve_warns_when_it_chooses_the_prime(sage):
    (x,) = variables(sage, sage.QQ, "x")
    for system in [x - 3, sympy.Symbol("x") - 3, "x - 3", "R.<x> = QQ[]\nI = R.ideal(x - 3)"]:
        with pytest.warns(tf.F5Warning, match="no prime was given.*Q_2") as caught:
            found = tf.solve(system, digits=1)
        assert found.terms[0].coordinates == (tf.Number(1, 1),) and caught[0].filename == __file__
        assert tf.solve(system, p=2, digits=1).terms == found.terms
    with pytest.warns(tf.F5Warning, match=r"no prime was given.*F_2\(\(t\)\)"):
        tf.solve("x - (t + O(t^5))", field="Fpt", precision=5)
    (x,) = variables(sage, sage.Qp(2), "x")
    printed = tf.groebner_basis("x - 3").render()
    for system in [x - 3, "(1 + O(2^5))*x - (3 + O(2^5))", "R.<x> = Qp(2)[]\nI = R.ideal(x - 3)", printed]:
        assert tf.solve(system).degree == 1


@pytest.fixture
def small(tmp_path):
    return {"name": "a", "out": tmp_path, "p": 2, "weight": [0, 0, 0], "degrees": [1, 1, 2], "trials": 2}


def test_the_keywords_of_a_sweep_are_checked(sage, small):
    for name, bad in [
        ("weight", {2, 1, 0}),
        ("weight", {0: 5, 1: 6, 2: 7}),
        ("weight", [[0, 0, 0], {2, 1, 0}]),
        ("weight", [[0, [1, 2]]]),
        ("weight", [0, 0.5, 1]),
        ("weight_grid", [[0, 0, [1, 2, 4]]]),
        ("weight_ray", {1, 2}),
        ("degrees", {2, 3}),
        ("degrees", range(2, 7, 2)),
        ("p", {2: 3}),
        ("p", False),
        ("p", []),
        ("p", sage.Primes()),
        ("p", sage.GF(5)(7)),
        ("precision", 10.0),
        ("algorithm", {"f5", "f4"}),
        ("field", sage.QQ),
        ("affine", "no"),
        ("big_integers", "no"),
        ("dry_run", "no"),
        ("seed", False),
        ("trials", [2]),
        ("shard", Fraction(2, 4)),
        ("leads", False),
        ("out", 5),
        ("vars", {"x", "y"}),
        ("afine", False),
    ]:
        with pytest.raises(tf.InputError, match=rf"\b{name}\b"):
            tf.sweep(**{**small, name: bad})
    assert not list(small["out"].iterdir())
    with pytest.warns(tf.F5Warning, match="every polynomial"):
        tf.sweep(**{**small, "degrees": [1]}, dry_run=True)


def test_ranges_and_sets_in_a_sweep_mean_what_they_do_in_python(small):
    run = tf.sweep(**{**small, "p": {11, 3, 2}, "weight": range(3)}, weight_grid=[0, range(0, 5, 4), 9], affine=0)
    assert list(run.trials["p"].unique()) == [2, 3, 11]
    assert set(run.trials["weight"]) == {"0,1,2", "0,0,9", "0,4,9"} and "affine = true" not in run.manifest


def test_the_arguments_of_figures_and_tables_are_checked(small, tmp_path):
    run = tf.sweep(**{**small, "p": [2, 3]})
    primes = [2]
    figure = run.plot(p=primes, y_range=(0, Fraction(7, 2)), raw_latex=0)
    once = run.plot(p=iter([2]), y_range="0..3.5")
    primes.append(3)
    assert figure.tex == once.tex and len(figure.points) == 1
    for call in [
        lambda: run.plot(y_range={0, 5}),
        lambda: run.plot(size={100: 1, 60: 2}),
        lambda: run.plot(series_name={"one", "two"}),
        lambda: run.plot(panels={"p", "weight"}),
        lambda: run.plot(title=["a", "b"]),
        lambda: run.plot(raw_latex="no"),
        lambda: run.table(weight={0}),
        lambda: run.table(format=None),
        lambda: run.trial(trial=False),
        lambda: run.coverage(2.0),
        lambda: tf.plot({run}),
        lambda: tf.table("a"),
        lambda: tf.open_run("a", None),
        lambda: tf.open_run(["a"], tmp_path),
        lambda: tf.merge([1], name="a"),
        lambda: tf.reproduce(trials=True),
        lambda: figure.save(None),
        lambda: figure.render(["svg"]),
    ]:
        with pytest.raises(tf.InputError, match="must be"):
            call()


def test_one_shard_is_a_folder_and_not_its_letters(small, tmp_path):
    shard = tf.sweep(**small, shard="1/1")
    assert tf.merge(str(tmp_path), name="a", out=tmp_path / "whole").trials.equals(shard.trials)
