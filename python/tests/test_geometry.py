"""Complexes and varieties, against Sage's polyhedra and PARI's elliptic curves."""

import itertools
import pickle
import random
from fractions import Fraction

import pytest
import tropical_f5 as tf

CONICS = "x^2 + 2*x*y + 12*y^2 + 4*x*z + y*z + 6*z^2, 4*x^2 + x*y + 2*y^2 + 3*x*z + 8*y*z + z^2"
HONEYCOMB = "16*x^3 + 2*x^2*y + 2*x*y^2 + 8*y^3 + 4*x^2 + x*y + 6*y^2 + 4*x + 2*y + 48"


def test_a_cell_has_the_leads_and_the_losses_of_its_weight(sage):
    ring = sage.PolynomialRing(sage.Qp(2, 40), "x,y,z")
    system = [ring(sage.PolynomialRing(sage.QQ, "x,y,z")(f)) for f in CONICS.split(",")]
    complex = tf.groebner_complex(system, tracking="optimal")
    assert complex.status == "certified" and complex.is_complete and len(complex) == complex.f_vector[-1] > 8
    for cell in complex:
        basis = tf.groebner_basis(system, weight=cell.weight, tracking="optimal")
        assert sorted(map(str, cell.initial_ideal)) == sorted(map(str, basis.leading_monomials))
        assert cell.initial_ideal[0].parent() is ring and cell.losses == basis.losses


def test_cells_are_polyhedra_that_meet_their_neighbours_in_facets(sage):
    from sage.geometry.polyhedron.constructor import Polyhedron

    complex = tf.groebner_complex(CONICS, convention="max")
    for cell in complex:
        own = cell.polyhedron()
        assert own == Polyhedron(ieqs=cell.inequalities, base_ring=sage.QQ)
        assert own.n_inequalities() == len(cell.neighbours)
        assert own.interior_contains([sage.QQ(str(w)) for w in cell.weight])
        assert all(own.intersection(complex[other].polyhedron()).dimension() == 2 for other in cell.neighbours)


@pytest.mark.parametrize("p", [2, 3, 7])
def test_the_cycle_of_a_honeycomb_has_the_length_minus_the_valuation_of_j(sage, p):
    rng = random.Random(p)
    for _ in range(5):
        terms = []
        for i, j in [(a, b) for a in range(4) for b in range(4 - a)]:
            valuation = 3 * (i * i + i * j + j * j) + rng.randrange(2)
            terms.append(f"{(p * rng.randrange(50) + 1) * p**valuation}*x^{i}*y^{j}")
        cubic = " + ".join(terms)
        invariant = sage.pari(f"valuation(ellinit(ellfromeqn({cubic})).j, {p})")
        variety = tf.tropical_variety(cubic, p=p, field="Qp", precision=60)
        assert variety.curve.cycle_lengths == [-int(invariant)]


def test_a_curve_is_a_graph(sage):
    variety = tf.tropical_variety(HONEYCOMB)
    assert sage.pari(f"valuation(ellinit(ellfromeqn({HONEYCOMB})).j, 2)") == -8
    graph = variety.graph()
    assert (graph.order(), graph.size(), graph.girth(), len(variety.curve.rays)) == (9, 9, 6, 9)
    assert sum(graph.edge_labels()) == sum(sage.QQ(edge.length) for edge in variety.curve.edges)
    assert all(cell.polyhedron().dimension() == 1 for cell in variety)
    with pytest.raises(tf.InputError, match="only a curve"):
        tf.tropical_variety("x + y + z + 1").graph()


def test_a_symmetry_may_be_text_or_images(sage):
    x, y, z = sage.PolynomialRing(sage.QQ, "x,y,z").gens()
    system = [x * y + y * z + z * x + 2, x + y + z + 4]
    plain = tf.tropical_variety(system)
    for symmetry in ["(x,y,z)", ["(x,y)", "(1,2,3)"], [[y, z, x]], [[2, 1, 3]]]:
        assert tf.tropical_variety(system, symmetry=symmetry) == plain
    with pytest.raises(tf.InputError, match="does not fix"):
        tf.tropical_variety([x + 2 * y + z], symmetry=[[y, x, z]])


def test_pictures(tmp_path):
    variety = tf.tropical_variety(HONEYCOMB)
    assert variety._repr_svg_().startswith("<svg") and tf.tropical_variety("x*y")._repr_svg_() is None
    complex = tf.groebner_complex(HONEYCOMB)
    assert complex.is_homogenized and complex.variables == ["x", "y", "h"]
    assert variety.plot(complex=complex, labels="ideal").points["cell"].nunique() == 10
    assert "dual subdivision" in variety.plot(dual=True).tex
    assert complex.plot(axes=["y", "h"], x_range=(-9, 9)).save(tmp_path / "a.pdf")[0].read_bytes()[:4] == b"%PDF"
    with pytest.raises(tf.InputError, match="same variables"):
        variety.plot(complex=tf.groebner_complex("u + v"))


def test_they_pickle_and_compare_equal(sage):
    x, y = sage.PolynomialRing(sage.Qp(3, 20), "x,y").gens()
    for compute in [tf.groebner_complex, tf.tropical_variety]:
        answer = compute([x * y + 3 * x + y + 1])
        copy = pickle.loads(pickle.dumps(answer))
        assert copy == answer != compute([x * y + 9 * x + y + 1]) and hash(copy) == hash(answer)
        assert copy.cells == answer.cells and copy.render("gfan") == answer.render("gfan")


def test_what_is_not_certified_warns_or_raises():
    with pytest.warns(tf.F5Warning, match="partial"):
        assert not tf.groebner_complex(CONICS, field="Qp", precision=3).is_complete
    with pytest.raises(tf.PrecisionError):
        tf.tropical_variety("x + y + O(2^3)", field="Qp", precision=3)
    with pytest.raises(tf.TooLargeError):
        tf.groebner_complex(CONICS, max_cells=2)
    assert tf.tropical_variety("x^2 - t", field="Qt").vertices == [(Fraction(1, 2),)]


def test_a_sweep_over_all_weights(tmp_path):
    run = tf.sweep(name="a", out=tmp_path, all_weights=True, p=2, degrees=[2, 2, 2], trials=3)
    assert (run.trials["cell_count"] > 5).all() and "0 is best" in run.table("weights")
    assert len(run.plot("heat-map", resolution=7, through=[0, 0, Fraction(1, 2)]).points) == 49


def test_a_weight_is_in_a_variety_if_it_lies_on_it():
    line = tf.tropical_variety("x + y + 1", p=2)
    for w in [(0, 0), [0, 5], (Fraction(-1, 2), Fraction(-1, 2)), "7/3,0"]:
        assert w in line and any(w in cell for cell in line)
    assert (1, 1) not in line and (0, -1) not in line and line[0] in line
    assert (1, 1) in tf.tropical_variety("x + y + 1", convention="max")
    conic = tf.tropical_variety("2*x^2 + x*y + 4*y^2 + x + y + 8")
    for x, y in itertools.product(range(-3, 4), repeat=2):
        values = sorted([1 + 2 * x, x + y, 2 + 2 * y, x, y, 3])
        assert ((x, y) in conic) == (values[0] == values[1])
    for bad in [(0, 0, 0), (0.5, 0), "a,b", None]:
        with pytest.raises(tf.InputError):
            _ = bad in line
    assert (3, -8) in tf.groebner_complex("x + 2*y")


def test_a_picture_is_saved_without_harm_to_other_files(tmp_path):
    picture = tf.tropical_variety("x + y + 1").plot()
    assert picture.save(f"{tmp_path}/new/", "tex") == [tmp_path / "new/variety.tex"]
    (tmp_path / "curve.csv").write_text("x + y + 1")
    with pytest.raises(tf.InputError, match="would be overwritten"):
        picture.save(tmp_path / "curve.tex")
    assert (tmp_path / "curve.csv").read_text() == "x + y + 1"


def test_faces_are_counted_only_when_they_are_read():
    hyperplane = tf.tropical_variety(" + ".join(f"x{i}" for i in range(1, 25)), p=2, no_faces=True)
    assert len(hyperplane) == 24 * 23 // 2 and "f-vector" not in repr(hyperplane)
    plane = tf.tropical_variety("x + y + z + 1", p=2, no_faces=True)
    assert plane.f_vector == pickle.loads(pickle.dumps(plane)).f_vector == [1, 4, 6]


def test_a_prevariety_tells_whether_it_is_the_variety():
    system = "x + y + 1, x + 3*y + 5"
    found = tf.tropical_variety(system, p=2, tropical_basis=True)
    assert (found.is_prevariety, found.is_tropical_basis, found.degree, found[0].multiplicity) == (
        True,
        False,
        None,
        None,
    )
    assert found.witness in found and found.witness not in tf.tropical_variety(system, p=2)
    assert tf.tropical_variety(system, p=2, prevariety=True).is_tropical_basis is None


def test_a_weight_finds_its_cell():
    complex = tf.groebner_complex("x^2 + 2*y*z + 4*z^2, x*y + z^2", p=2)
    assert all(complex.cell_containing(cell.weight) == cell for cell in complex)
    line = tf.tropical_variety("x + 2*y + 4", p=2)
    assert line.cell_containing([2, 7]).rays == ((0, 1),) and line.cell_containing([3, 7]) is None


def test_show_opens_the_picture(monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr("webbrowser.open", lambda address: not opened.append(address))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    line = tf.tropical_variety("x + 2*y + 4", p=2)
    look = {"vertex_names": True, "size": "slide", "font_size": 10, "colours": ["teal"]}
    line.show(**look)
    (file,) = tmp_path.iterdir()
    assert opened == [file.as_uri()] and file.read_bytes() == line.plot(**look).render("png")


def test_sage_takes_the_cells_as_a_complex_and_shows_them(sage):
    from sage.repl.rich_output import get_display_manager
    from sage.repl.rich_output.backend_base import BackendSimple

    conic = tf.tropical_variety("2*x^2 + x*y + 4*y^2 + x + y + 8", p=2)
    cells = conic.polyhedral_complex()
    assert [len(cells.cells()[dimension]) for dimension in (0, 1)] == conic.f_vector
    assert tf.groebner_complex("x + 2*y + z", p=2).polyhedral_complex().dimension() == 3

    manager, shown = get_display_manager(), []

    class Viewer(BackendSimple):
        def supported_output(self):
            return {manager.types.OutputPlainText, manager.types.OutputImagePng}

        def display_immediately(self, plain_text, rich_output):
            shown.append(rich_output.png.get())

    earlier = manager.switch_backend(Viewer())
    try:
        conic.show()
    finally:
        manager.switch_backend(earlier)
    assert shown == [conic.plot().render("png")]
