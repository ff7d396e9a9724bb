//! Tropical varieties: known cases, planted points, and the test of one weight.

use std::collections::BTreeSet;

use f5::polyhedra::{Graph, Vector, point};
use f5::rug::Rational;
use f5::{
    Error, GeometryField, Laurent, Monomial, Options, Polynomial, PrimeField, RationalFunctions,
    Rationals, Ring, Status, TermOrder, TieBreak, TropicalVariety, ValuedField,
};
use itertools::Itertools;
use proptest::prelude::*;
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::common::*;

fn ring_of<F: ValuedField>(field: F, variables: &str) -> Ring<F> {
    let variables: Vec<&str> = variables.split(' ').collect();
    Ring::new(
        field,
        variables.iter().copied(),
        TermOrder::grevlex(variables.len()),
    )
    .unwrap()
}

fn variety_of<F: GeometryField>(ring: &Ring<F>, text: &str) -> TropicalVariety {
    ring.tropical_variety(&ring.parse(text).unwrap(), &[], &Options::default())
        .unwrap()
}

/// The multiplicities of the maximal cells that hold a point.
fn multiplicities(variety: &TropicalVariety, point: &Vector) -> Vec<u64> {
    let cells = variety
        .cycle()
        .cells()
        .iter()
        .filter(|cell| cell.polyhedron.contains(point));
    cells.map(|cell| cell.multiplicity).collect()
}

fn list<'a>(value: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    value[key].as_array().into_iter().flatten()
}

/// Without the last coordinate, which is zero.
fn in_chart(value: &Value) -> Vector {
    let mut point = stored_point(value);
    assert_eq!(point.pop(), Some(0));
    point
}

fn check_curve(name: &str, known: &Value, isolated: Vec<Vector>, graph: &Graph) {
    let vertices: Vec<Vector> = list(known, "vertices").map(in_chart).collect();
    let vertex = |position: &Value| &vertices[position.as_u64().unwrap() as usize];
    let multiplicity = |value: &Value| value.as_u64().unwrap();
    let own: BTreeSet<_> = graph.vertices.iter().collect();
    assert_eq!(own, vertices.iter().chain(&isolated).collect(), "{name}");

    let edges = list(known, "edges").map(|edge| {
        (
            BTreeSet::from([vertex(&edge[0]), vertex(&edge[1])]),
            multiplicity(&edge[2]),
        )
    });
    let own = graph.edges.iter().map(|edge| {
        (
            edge.ends.map(|end| &graph.vertices[end]).into(),
            edge.multiplicity,
        )
    });
    assert_eq!(
        own.sorted().collect_vec(),
        edges.sorted().collect_vec(),
        "{name}"
    );

    let direction = |value: &Value| {
        let entries: Vec<i64> = serde_json::from_value(value.clone()).unwrap();
        [&[0], &entries[..entries.len() - 1]].concat()
    };
    let rays =
        list(known, "rays").map(|ray| (vertex(&ray[0]), direction(&ray[1]), multiplicity(&ray[2])));
    let own = graph.rays.iter().map(|ray| {
        (
            &graph.vertices[ray.start],
            ray.direction.clone(),
            ray.multiplicity,
        )
    });
    assert_eq!(
        own.sorted().collect_vec(),
        rays.sorted().collect_vec(),
        "{name}"
    );
    assert_eq!(graph.lines.len(), list(known, "lines").count(), "{name}");
}

fn check_case(case: &Case, variety: &TropicalVariety) {
    let Case { name, answer, .. } = case;
    assert_eq!(
        json!(variety.dimension().map_or(-1, |d| d as i64)),
        answer["dimension"],
        "{name}"
    );
    assert_eq!(json!(variety.degree()), answer["degree"], "{name}");
    let lineality = variety.dimension().map(|_| variety.faces().lines().len());
    assert_eq!(json!(lineality), answer["lineality_dimension"], "{name}");
    for pair in list(answer, "on").chain(list(answer, "points")) {
        assert_eq!(
            json!(multiplicities(variety, &stored_point(&pair[0]))),
            json!([pair[1]]),
            "{name}: {pair}"
        );
    }
    for (key, is_on) in [("on_special", true), ("off", false)] {
        for weight in list(answer, key) {
            assert_eq!(
                !multiplicities(variety, &stored_point(weight)).is_empty(),
                is_on,
                "{name}: {weight}"
            );
        }
    }
    if answer["curve"].is_object() {
        let graph = Graph::of(&variety.cycle().chart().unwrap())
            .unwrap()
            .unwrap();
        check_curve(
            name,
            &answer["curve"],
            list(answer, "isolated").map(in_chart).collect(),
            &graph,
        );
    }
}

#[test]
fn known_varieties_over_q() {
    cases("variety.jsonl").par_iter().for_each(|case| {
        let variety = variety_of(&case.ring(rationals(case.p)), &case.text());
        assert_eq!(variety.status(), Status::Certified);
        check_case(case, &variety);
    });
}

#[test]
fn known_varieties_of_affine_ideals_are_the_charts() {
    let mut cases = cases("variety.jsonl");
    cases.retain(|case| case.variables.len() < 6);
    cases.par_iter().for_each(|case| {
        let ring = case.ring(rationals(case.p));
        let last = case.variables.len() - 1;
        let affine = ring_of(rationals(case.p), &case.variables[..last].join(" "));
        let in_chart = |f: &Polynomial<Rational>| {
            let terms = f.terms().iter().map(|(m, c)| {
                (
                    Monomial::new(m.exponents()[..last].iter().copied()),
                    c.clone(),
                )
            });
            affine.polynomial(terms).unwrap()
        };
        let system: Vec<_> = ring
            .parse(&case.text())
            .unwrap()
            .iter()
            .map(in_chart)
            .collect();
        let variety = affine
            .tropical_variety(&system, &[], &Options::default())
            .unwrap();
        let projective = variety_of(&ring, &case.text());
        assert_eq!(
            *variety.cycle(),
            projective.cycle().chart().unwrap(),
            "{}",
            case.name
        );
        assert_eq!(variety.degree(), projective.degree(), "{}", case.name);
    });
}

#[test]
fn known_complete_intersections_are_certified_at_finite_precision() {
    let mut cases = cases("variety.jsonl");
    let is_intersection = |case: &Case| {
        json!(case.variables.len() as i64 - case.system.len() as i64) == case.answer["dimension"]
    };
    cases.retain(|case| case.p > 0 && is_intersection(case));
    assert!(cases.len() > 30);
    cases.par_iter().for_each(|case| {
        let (ring, system) = case.at_precision(200);
        let variety = ring.tropical_variety(&system, &[], &Options::default());
        let variety = variety.unwrap_or_else(|error| panic!("{}: {error}", case.name));
        assert_eq!(variety.status(), Status::Certified, "{}", case.name);
        check_case(case, &variety);
    });
}

/// A coefficient or a coordinate, rich in factors 2 and 3.
fn number() -> impl Strategy<Value = Rational> {
    let parts = prop::sample::select(vec![1, -1, 2, 3, 4, -5, 6, 8, 9, -12]);
    (parts.clone(), prop::sample::select(vec![1, 1, 1, 2, 3])).prop_map(Rational::from)
}

/// The terms of an affine polynomial in three variables, without a constant.
fn terms() -> impl Strategy<Value = Vec<(Monomial, Rational)>> {
    let monomials: Vec<_> = (1..3).flat_map(|degree| Monomial::all(3, degree)).collect();
    prop::collection::vec((prop::sample::select(monomials), number()), 1..5)
}

/// With the constant that makes it vanish at a point.
fn through(
    ring: &Ring<Rationals>,
    mut terms: Vec<(Monomial, Rational)>,
    point: &[Rational],
) -> Polynomial<Rational> {
    let value = |(monomial, c): &(Monomial, Rational)| {
        let powers = point
            .iter()
            .zip(monomial.exponents())
            .map(|(x, &e)| ring.field().pow(x, e));
        powers.product::<Rational>() * c
    };
    terms.push((
        Monomial::new([0; 3]),
        -terms.iter().map(value).sum::<Rational>(),
    ));
    ring.polynomial(terms).unwrap()
}

/// The multiplicity at a point that is smooth on the cells of the greatest dimension; `None` at any other on them.
fn multiplicity_at(variety: &TropicalVariety, point: &Vector) -> Option<u64> {
    let mut cells = variety.cycle().top_cells().iter();
    match cells.find(|cell| cell.polyhedron.contains(point)) {
        None => Some(0),
        Some(cell) => cell
            .polyhedron
            .surrounds(point)
            .then_some(cell.multiplicity),
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_valuations_of_a_planted_point_lie_on_the_variety(
        p in prop::sample::select(vec![2, 3]),
        planted in prop::collection::vec(number(), 3),
        system in prop::collection::vec(terms(), 1..5),
    ) {
        let ring = ring_of(rationals(p), "x y z");
        let system: Vec<_> = system.into_iter().map(|terms| through(&ring, terms, &planted)).collect();
        let variety = ring.tropical_variety(&system, &[], &Options::default()).unwrap();
        let valuations = planted.iter().map(|x| ring.field().valuation(x).lower_bound().unwrap().into());
        prop_assert!(!multiplicities(&variety, &point(&valuations.collect_vec()).unwrap()).is_empty());
    }

    #[test]
    fn a_weight_is_on_the_variety_if_its_initial_ideal_has_no_monomial(
        sample in sample(&[0, 2, 3]),
        extra in 0..2usize,
    ) {
        let options = Options::default();
        let (ring, mut system) = sample.exact();
        system.truncate(1 + extra);
        let variety = ring.tropical_variety(&system, &[], &options).unwrap();
        let inside = variety.cycle().cells().iter().map(|cell| cell.polyhedron.simple_point().unwrap());
        let grid = (-2..3).cartesian_product(-2..3).map(|(a, b)| vec![1, a, b, 0]);
        for weight in inside.chain(grid) {
            let order = TermOrder::new(f5::polyhedra::coordinates(&weight), TieBreak::Grevlex).unwrap();
            let ring = Ring::new(ring.field().clone(), ring.variables(), order).unwrap();
            let initial = ring.groebner_basis(&system, &options).unwrap().initial_ideal().unwrap();
            prop_assert_eq!(initial.contains_monomial().unwrap(), multiplicities(&variety, &weight).is_empty());
        }
    }
}

#[test]
fn a_product_of_curves_adds_their_multiplicities() {
    let curve = || (prop::collection::vec(number(), 3), [terms(), terms()]);
    mostly_answered(
        16,
        (prop::sample::select(vec![2, 3]), [curve(), curve()]),
        |(p, curves)| {
            let ring = ring_of(rationals(p), "x y z");
            let text = |(point, system): (Vec<Rational>, [_; 2])| {
                system.map(|terms| ring.format(&through(&ring, terms, &point)))
            };
            let [first, second] = curves.map(text);
            let factors = [&first, &second].map(|system| variety_of(&ring, &system.join(", ")));
            let common = variety_of(&ring, &[&first[..], &second[..]].concat().join(", "));
            if factors.iter().any(|factor| factor.dimension() != Some(1))
                || common.dimension() == Some(1)
            {
                return false;
            }
            let products = first
                .iter()
                .cartesian_product(&second)
                .map(|(f, g)| format!("({f})*({g})"));
            let product = variety_of(&ring, &products.collect_vec().join(", "));
            assert_eq!(product.degree(), factors[0].degree() + factors[1].degree());
            for cell in product.cycle().top_cells() {
                let point = cell.polyhedron.simple_point().unwrap();
                let sum: Option<u64> = factors
                    .iter()
                    .map(|factor| multiplicity_at(factor, &point))
                    .sum();
                assert!(sum.is_none_or(|sum| sum == cell.multiplicity));
            }
            true
        },
    );
}

#[test]
fn components_of_each_dimension_are_given() {
    // A plane, a line and a point.
    let ring = ring_of(rationals(2), "x y z");
    let components = [
        vec!["x - 2"],
        vec!["x - 4", "y - z"],
        vec!["x - 8", "y - 2", "z - 1"],
    ];
    let products = components
        .iter()
        .multi_cartesian_product()
        .map(|factors| format!("({})", factors.iter().join(")*(")));
    let variety = variety_of(&ring, &products.collect_vec().join(", "));
    let dimensions = variety
        .cycle()
        .cells()
        .iter()
        .map(|cell| cell.polyhedron.dimension());
    assert_eq!(dimensions.dedup().collect_vec(), [2, 1, 0]);
    assert_eq!(multiplicities(&variety, &vec![1, 3, 1, 0]), [1]);
    assert_eq!(variety.degree(), 1);
}

#[test]
fn the_extreme_ideals_have_a_variety() {
    for (variables, text, dimension, degree) in [
        ("x y", "0", Some(2), 1),
        ("x y", "1", None, 0),
        ("x y", "x*y", None, 0),
        ("x y", "x - 1, x - 2", None, 0),
        ("x y", "x + y, x - y", None, 0),
        ("x", "x^2, x^3", None, 0),
        ("x", "0", Some(1), 1),
        ("x", "x^3 - 2*x", Some(0), 2),
        ("x", "x^2 - 4, x^3 - 8", Some(0), 1),
    ] {
        let variety = variety_of(&ring_of(rationals(2), variables), text);
        assert_eq!(
            (variety.dimension(), variety.degree()),
            (dimension, degree),
            "{text}"
        );
    }
}

#[test]
fn rational_functions_give_the_variety_of_their_valuations() {
    for text in [
        "x + T*y + z/T + 3, x^2 + T^2*y*z + 5*T*z^2 + T^3 + y",
        "x^2 - T*y, x*y - T^2*z, x*z - y^2/T, x^3 - T^3*z",
        "x^2 - T, y^2 + x*T + T^4, z - x - y",
        // A twisted cubic, and a line and a conic with further points in the plane z = 0.
        "(x + T*y)*(z + T^2) - (y + T^3*z + 1)^2, (x + T*y)*(1 + T*x + y) - (y + T^3*z + 1)*(z + T^2), \
         (y + T^3*z + 1)*(1 + T*x + y) - (z + T^2)^2",
        "z*(x + T*y + 1)*(z - T^2*x + y), (x + T*y + 1)*(x*y + T*z + T^3), \
         (z + T + y*T^2)*(z - T^2*x + y), (z + T + y*T^2)*(x*y + T*z + T^3)",
    ] {
        let over_q = variety_of(&ring_of(rationals(101), "x y z"), &text.replace('T', "101"));
        let text = text.replace('T', "t");
        let modular =
            RationalFunctions::new(Laurent::new(PrimeField::new(101).unwrap(), "t", 30).unwrap());
        assert_eq!(
            variety_of(&ring_of(modular, "x y z"), &text).cycle(),
            over_q.cycle()
        );
        let rational = RationalFunctions::new(Laurent::new(rationals(0), "t", 30).unwrap());
        assert_eq!(
            variety_of(&ring_of(rational, "x y z"), &text).cycle(),
            over_q.cycle()
        );
    }
}

#[test]
fn a_symmetry_is_checked_and_changes_nothing() {
    let ring = ring_of(rationals(3), "a b c d e f g h i j");
    let pairs = (0..5).tuple_combinations::<(usize, usize)>().collect_vec();
    let position = |i: usize, j: usize| {
        pairs
            .iter()
            .position(|&pair| pair == (i.min(j), i.max(j)))
            .unwrap()
    };
    let name = |i, j| &ring.variables()[position(i, j)];
    let relation = |(i, j, k, l)| {
        format!(
            "{}*{} - {}*{} + {}*{}",
            name(i, j),
            name(k, l),
            name(i, k),
            name(j, l),
            name(i, l),
            name(j, k)
        )
    };
    let text = (0..5).tuple_combinations().map(relation).join(", ");
    let system = ring.parse(&text).unwrap();
    let induced = |images: [usize; 5]| {
        pairs
            .iter()
            .map(|&(i, j)| position(images[i], images[j]))
            .collect_vec()
    };
    let symmetries = [induced([1, 0, 2, 3, 4]), induced([1, 2, 3, 4, 0])];
    let variety = ring
        .tropical_variety(&system, &symmetries, &Options::default())
        .unwrap();
    assert_eq!(
        variety.faces().f_vector(),
        [1, 10, 15],
        "the Petersen graph"
    );
    assert_eq!(variety.cycle(), variety_of(&ring, &text).cycle());

    let swap = vec![1, 0, 2, 3, 4, 5, 6, 7, 8, 9];
    let error = ring
        .tropical_variety(&system, &[swap], &Options::default())
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("symmetry 1 does not fix the ideal"),
        "{error}"
    );
    let error = ring
        .tropical_variety(&system, &[], &Options::default().cell_limit(7))
        .unwrap_err();
    assert!(matches!(error, Error::TooManyCells { limit: 7, .. }));
}

#[test]
fn a_count_of_solutions_is_right_or_refused_at_the_size_of_a_word() {
    let ring = ring_of(Rationals::p_adic(2).unwrap(), "a b c d e");
    let with = |last: &str| format!("a^8192 - 2, b^8192 - 2, c^8192 - 2, d^8192 - 2, {last}");
    let greatest = variety_of(&ring, &with("e^4095 - 2"));
    assert_eq!(greatest.degree(), 4095 << 52);

    for (last, cause) in [
        ("e^4096 - 2", "multiplicity 18446744073709551616"),
        ("(e^4096 - 2)*(e - 1)", "multiplicity 18446744073709551616"),
        ("(e^4095 - 2)*(e - 1)", "a degree"),
    ] {
        let system = ring.parse(&with(last)).unwrap();
        let found = ring.tropical_variety(&system, &[], &Options::default());
        let error = found.unwrap_err().to_string();
        assert!(error.contains(cause), "{last}: {error}");
    }
}
