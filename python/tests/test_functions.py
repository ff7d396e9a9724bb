"""Sweeps of the user's own functions."""

import json
import pickle
import threading

import pytest
import tropical_f5 as tf
from tropical_f5 import padic

TRACKINGS = ["interval", "optimal", "float"]


def quotient(x):
    return [x[1] / x[0]]


def lu(x):
    a = [x[0:3], x[3:6], x[6:9]]
    for k in range(3):
        for i in range(k + 1, 3):
            a[i][k] = a[i][k] / a[k][k]
            for j in range(k + 1, 3):
                a[i][j] = a[i][j] - a[i][k] * a[k][j]
    return a


def stored(run):
    return (run.out / "data" / run.name / "trials.csv").read_bytes()


def test_a_quotient_has_its_closed_form_and_runs_once_a_trial_on_this_thread(tmp_path):
    calls = []

    def counted(x):
        calls.append(threading.get_ident())
        return quotient(x)

    run = tf.sweep(name="a", out=tmp_path, function=counted, inputs=2, p=[2, 3], tracking=TRACKINGS, trials=3000)
    for row in run.summary.to_dict("records"):
        truth = (2 * row["p"] + 1) / (row["p"] ** 2 - 1)
        assert abs(row["mean_loss"] - truth) < row["mean_high"] - row["mean_low"] < 0.3
    assert set(calls) == {threading.get_ident()} and len(calls) < 1.05 * 6000
    calls.clear()
    tf.sweep(name="b", out=tmp_path, function=counted, inputs=2, p=2, precision=range(1, 30), trials=100)
    assert len(calls) < 200


def test_a_function_loses_what_the_standard_problem_does(tmp_path):
    flags = {"out": tmp_path, "p": 2, "tracking": ["interval", "optimal"], "trials": 100}
    own = tf.sweep(name="a", function=lu, inputs=9, axes={"size": [3]}, **flags)
    standard = tf.sweep(name="b", problem="lu", size=3, **flags)
    assert list(own.trials["histogram"]) == list(standard.trials["histogram"])
    each = own.summarize("each").query("tracking == 'optimal'")
    assert list(each["output"]) == list(range(9)) and list(each["mean_loss"][:3]) == [0, 0, 0]
    assert own.summarize("sum")["mean_loss"][1] == pytest.approx(each["mean_loss"].sum())


@pytest.mark.parametrize("digits", [1, 2, 3, 8])
def test_the_stored_losses_of_a_branching_function_are_those_of_track(tmp_path, digits):
    def branching(x):
        a, b = sorted(x[:2], key=lambda y: y.valuation())
        return [b / a + x[2] * x[2], a * x[3] - b * x[2]]

    def sampler(random):
        return [random.unit(), random.haar(), random.haar(), random.below(3)]

    flags = {"p": 2, "precision": digits, "tracking": ["interval", "optimal"], "trials": 40}
    run = tf.sweep(name="a", out=tmp_path, function=branching, sampler=sampler, **flags)
    checked = 0
    for row in run.trials.query("status == 'certified'").to_dict("records"):
        trial = json.loads(run.trial(trial=row["trial"], tracking=row["tracking"], format="json"))
        found = padic.track(branching, [padic.Qp(2)(text) for text in trial["input"]])
        numbers = found.interval if row["tracking"] == "interval" else found.outputs
        for loss, number in zip(row["losses"][1:-1].split(), numbers, strict=True):
            assert loss == "-" or int(loss) == digits - number.precision_absolute()
            checked += loss != "-"
    assert checked > 20


def test_functions_are_compared_on_the_same_inputs_along_axes(tmp_path):
    def power(x, n):
        return x[0] ** n

    def product(x, n, **_):
        return x[0] if n == 1 else product(x, n - 1) * x[0]

    flags = {"sampler": lambda random: random.unit(), "axes": {"n": [1, 2, 4], "kind": ["a", "b"]}, "loss": "relative"}
    run = tf.sweep(name="a", out=tmp_path, function=[power, product], p=2, trials=5, **flags)
    assert list(run.differences["difference"]) == [0, -1, -2] * 2
    points = tf.open_run("a", tmp_path).plot("mean", function="power", at={"kind": "b"}).points
    assert list(zip(points["x"], points["y"], strict=True)) == [(1, 0), (2, -1), (4, -2)]
    sized = tf.sweep(name="b", out=tmp_path, function=list, inputs=lambda n: n, axes={"n": range(1, 4)}, p=2, trials=1)
    assert list(sized.summary["coefficients"]) == [1, 2, 3]


def test_a_run_grows_only_with_its_function_and_an_exception_loses_nothing(tmp_path):
    flags = {"name": "a", "inputs": 2, "p": 2, "tracking": TRACKINGS}

    def fragile(x):
        if x[0].valuation() >= 6:
            raise KeyError("too small")
        return quotient(x)

    with pytest.raises(tf.FunctionError, match=r"trial \d+, p = 2.*too small") as raised:
        tf.sweep(function=fragile, out=tmp_path, trials=600, **flags)
    assert isinstance(raised.value.__cause__, KeyError)
    number = int(str(raised.value).split("trial ")[1].split(",")[0])
    kept = stored(tf.open_run("a", tmp_path))
    assert kept.count(b"\n") == 1 + 3 * number > 10
    with pytest.raises(tf.InputError, match="not what this program computes"):
        tf.sweep(function=lambda x: x[0] / x[1], out=tmp_path, trials=600, **flags)
    with pytest.raises(tf.InputError, match="function"):
        tf.sweep(config=tmp_path / "data/a/manifest.toml", out=tmp_path)
    assert stored(tf.open_run("a", tmp_path)) == kept

    run = tf.sweep(function=quotient, out=tmp_path, trials=600, **flags)
    for k in (1, 2):
        tf.sweep(function=quotient, out=tmp_path / str(k), trials=600, shard=f"{k}/2", **flags)
    assert stored(run) == stored(tf.merge([tmp_path / "1", tmp_path / "2"], name="a", out=tmp_path / "merged"))

    explanation = run.explain(tracking="interval")
    assert explanation.loss == sum(step.digits for step in explanation) == run.summary["max_loss"][0]
    assert explanation.steps[-1].code == "return [x[1] / x[0]]"
    with pytest.raises(tf.InputError, match="function"):
        pickle.loads(pickle.dumps(run)).trial()


def test_what_the_first_digits_hide_is_found_at_a_higher_precision(tmp_path):
    def close(random):
        x = random.unit()
        return [x, x + 2**100 * random.unit()]

    def losses(name, function, **flags):
        flags = {"sampler": close, "p": 2, "trials": 3, "tracking": ["interval", "optimal"], **flags}
        trials = tf.sweep(name=name, out=tmp_path, function=function, **flags).trials
        return set(trials["losses"].where(trials["status"] == "certified", trials["status"]))

    assert losses("inverse", lambda x: 1 / (x[0] - x[1])) == {"[200]"}
    assert losses("few", lambda x: 1 / (x[0] - x[1]), precision=10) == {"undecided"}
    assert losses("enough", lambda x: 1 / (x[0] - x[1]), precision=150) == {"[200]"}
    assert losses("relative", lambda x: x[0] - x[1], loss="relative") == {"[100]"}
    # No loss is that of every large N.
    assert losses("constant", lambda x: x[0] + padic.Qp(2)(5, 40)) == {"unsettled"}


def test_lines_find_the_rare_gains_and_losses_of_a_function(tmp_path):
    p = 2**61 - 1

    def means(name, function, **flags):
        flags = {"p": p, "tracking": ["interval", "optimal"], "sampling": "lines", "until": 0.05, **flags}
        run = tf.sweep(name=name, out=tmp_path, function=function, **flags)
        return list(p * run.summary["mean_loss"])

    assert means("quotient", quotient, inputs=2) == pytest.approx([2, 2])
    # A square gains a digit where its root vanishes, but intervals do not see that in its expansion.
    assert means("square", lambda x: (x[0] + x[1]) * (x[0] + x[1]), inputs=2) == pytest.approx([-1, -1])
    assert means("expanded", lambda x: x[0] ** 2 + 2 * x[0] * x[1] + x[1] ** 2, inputs=2, trials=60) == pytest.approx(
        [0, -1]
    )
    scaled = {"sampler": lambda random: [p * random.haar(), p * random.haar()], "loss": "relative"}
    assert means("scaled", lambda x: 1 / (1 + x[0]).log(), **scaled) == pytest.approx([1, 1])
    with pytest.raises(tf.InputError, match="branches on a residue"):
        means("digit", lambda x: x[0] * x[0].residue(1), inputs=1)
    with pytest.raises(tf.InputError, match="no rational function"):
        means("logarithm", lambda x: 1 / x[0].log(), inputs=1, tracking="interval")
    for seed in range(4):
        with pytest.raises(tf.InputError, match="root"):
            means(f"root{seed}", lambda x: 1 / x[1] if x[0].is_square() else 1 / x[2], inputs=3, seed=seed, trials=1)
    with pytest.raises(tf.InputError, match="at no precision"):
        means("zero", lambda x: 1 / x[0] if (x[1] - x[1]).is_zero() else x[0], inputs=2, tracking="float", precision=10)
    # A sampler is not recorded.
    for name, changed in [("inverse", lambda x: 1 / x), ("hidden", lambda x: 1 + p * x * x)]:
        with pytest.raises(tf.InputError, match="input 0 is not"):
            means(name, list, sampler=lambda random, changed=changed: [changed(random.haar())])
    assert means("unit", list, sampler=lambda random: [random.haar().unit_part()]) == pytest.approx([1, 1])
    run = tf.open_run("quotient", tmp_path)
    assert "2.0" in run.table(rows="variant", quantity=["p*mean", "lossy"], no_intervals=True)
    assert "outside" not in run.plot("lossy", quantity="p*share", hide_notes=True).caption


def test_lines_miss_no_loss_that_further_digits_or_a_choice_decide(tmp_path):
    p = 101

    def summary(name, function, sampler, trials=100):
        flags = {"p": p, "sampling": "lines", "trials": trials}
        return tf.sweep(name=name, out=tmp_path, function=function, sampler=sampler, **flags).summary

    # The logarithm of a unit is p times a Haar-random integer, whose valuation has the mean 1/(p - 1).
    found = summary("logarithm", lambda x: p * p / x[0].log(), lambda random: [random.unit()])
    assert found["mean_low"][0] < 2 / (p - 1) < found["mean_high"][0] < 4 / (p - 1)

    found = summary("few", quotient, lambda random: [1 + random.below(12), random.haar()])
    assert found["mean_loss"][0] == 0
    with pytest.raises(tf.InputError, match="rare choice"):
        summary("short", quotient, lambda random: [1 + random.below(12), random.haar()], trials=20)
    with pytest.raises(tf.InputError, match="input 0 is not"):
        summary("residue", quotient, lambda random: [1 + random.haar().residue(), random.haar()])
    for name, choice in [("one", lambda r: r.below(p)), ("two", lambda r: r.below(11) + 11 * r.below(10))]:
        with pytest.raises(tf.InputError, match="rare choice"):
            summary(name, quotient, lambda random, choice=choice: [1 + choice(random), random.haar()])


def test_lines_find_the_zeros_of_a_fermat_quotient(tmp_path):
    """`x^p - x` is p times a Haar-random integer."""
    p = 211

    def scaled(x):
        return p * (1 + p * x[0])

    def fermat(x):
        return x[0] ** p - x[0]

    flags = {"inputs": 1, "p": p, "loss": "valuation", "sampling": "lines", "trials": 100}
    means = tf.sweep(name="a", out=tmp_path, function=[scaled, fermat], **flags).summary["mean_loss"]
    # The valuations on a line have a variance of about 1, so this allows three standard errors.
    assert means[1] - means[0] == pytest.approx(1 / (p - 1), rel=0.3)


def test_ctrl_c_in_a_function_stops_the_sweep(tmp_path):
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tf.sweep(name="a", out=tmp_path, function=interrupted, inputs=1)
    assert len(tf.sweep(name="a", out=tmp_path, function=list, inputs=1).summary) == 4


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ({"function": quotient}, "number of its inputs"),
        ({"function": quotient, "inputs": 0}, "from 1 to"),
        ({"function": 3, "inputs": 2}, "callable"),
        ({"function": [lambda x: x], "inputs": 2}, "names of their own"),
        ({"function": quotient, "inputs": 2, "axes": {"p": [1]}}, "is taken"),
        ({"function": quotient, "inputs": 2, "axes": {"a": [(1, 2)]}}, "no comma"),
        ({"function": quotient, "inputs": 2, "problem": "lu"}, "its own function"),
        ({"function": quotient, "sampler": lambda _: []}, "no input"),
        ({"function": quotient, "sampler": lambda own: [own.haar(), own.field(5, 40)]}, "input 1 of the sampler"),
        ({"function": lambda x: 0.5, "inputs": 2}, "p-adic number"),
        ({"inputs": 2}, "for a function"),
    ],
)
def test_bad_input_is_named(tmp_path, flags, cause):
    with pytest.raises(tf.F5Error, match=cause):
        tf.sweep(name="a", out=tmp_path, **flags)
