"""Runs, the command, and the notebook."""

import subprocess
import sys
from pathlib import Path

import pytest
import tropical_f5 as tf


def experiments(*arguments):
    program = Path(sys.executable).with_name("experiments")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def test_a_run_is_the_same_folder_from_either_side(tmp_path):
    run = tf.sweep(
        name="a", out=tmp_path / "py", p=[2, 3], weight=[[0, 0, 0], [-1, 2, "1/2"]], degrees=range(2, 4), trials=6
    )
    flags = "sweep --name a --p 2,3 --weight 0,0,0 --weight -1,2,1/2 --degrees 2..3 --trials 6 --out".split()
    assert experiments(*flags, tmp_path / "cli").returncode == 0
    files = [
        {f.relative_to(top): f.read_bytes() for f in top.rglob("*.*")} for top in (tmp_path / "py", tmp_path / "cli")
    ]
    assert len(files[0]) > 15 and files[0] == files[1]

    assert len(run.trials) == 96 and run.summary["coefficients"].sum() == run.histogram["coefficients"].sum()
    figure = run.plot("mean", p=2, y_range=(0, None), reference="D/4", title="a & b")
    assert figure._repr_svg_().startswith("<svg") and "a \\& b" in figure.tex
    assert list(figure.points["y"]) == list(run.summary.query("p == 2")["mean_loss"])
    assert figure.save(tmp_path / "f.pdf")[0].read_bytes().startswith(b"%PDF") and (tmp_path / "f.csv").exists()
    assert (
        run.table(format="latex", label="t") + "\n"
        == experiments("table", "--name=a", "--format=latex", "--label=t", "--out", run.out).stdout
    )
    assert run.trial(p=2).startswith("Trial")


def test_families_shards_and_several_runs(tmp_path):
    flags = {"system": "?*x^2 + ?*y^2, ?*x*y + 3*y^2", "p": 2, "precision": range(2, 9), "trials": 8}
    for i in (1, 2):
        tf.sweep(name="a", out=tmp_path / str(i), shard=f"{i}/2", **flags)
    merged = tf.merge([tmp_path / "1", tmp_path / "2"], name="a", out=tmp_path)
    whole = tf.sweep(name="b", out=tmp_path, **flags)
    assert merged.trials.equals(whole.trials)
    assert set(tf.plot([merged, whole], "decided").points["name"]) == {"a", "b"}
    assert tf.sweep(name="c", out=tmp_path, dry_run=True).startswith("4000 trials")


def test_mistakes_are_exceptions(tmp_path):
    with pytest.raises(tf.InputError, match="trails"):
        tf.sweep(name="a", out=tmp_path, trails=5)
    with pytest.raises(tf.InputError, match="no run"):
        tf.open_run("absent", tmp_path)
    assert experiments("gb", tmp_path / "absent").returncode == 1 and experiments("--wrong").returncode == 2


def test_the_command_can_start_itself(tmp_path):
    assert experiments("timings", "--katsura=3", "--cyclic=3", "--method=gb", "--out", tmp_path).returncode == 0
    assert (tmp_path / "data/timings/timings.csv").read_text().count("finished") == 2


def test_the_notebook_goes_from_a_system_to_a_figure(sage, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(Path(__file__).parents[2] / "docs/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", [])}
    assert {"text/latex", "image/svg+xml"} <= shown
    for figure in ("loss.tex", "lu.tex"):
        assert "\\begin{tikzpicture}" in (tmp_path / figure).read_text()
