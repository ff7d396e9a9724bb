//! Polynomials whose roots are planted.

use padic::rug::Rational;
use padic::{Error, Padic, Polynomial, Qp};
use rand::RngExt;

use super::{holds, lift, random, random_lift, short_number};

fn with_roots(field: &Qp, roots: &[Padic]) -> Polynomial<Qp> {
    let of = |coefficients| Polynomial::new(field, coefficients).unwrap();
    (roots.iter()).fold(of(vec![field.one()]), |f, root| {
        &f * &of(vec![-root, field.one()])
    })
}

fn map(f: &Polynomial<Qp>, change: impl FnMut(&Padic) -> Padic) -> Polynomial<Qp> {
    Polynomial::new(f.field(), f.coefficients().iter().map(change).collect()).unwrap()
}

/// A monic polynomial to this precision.
fn cut(f: &Polynomial<Qp>, precision: i64) -> Polynomial<Qp> {
    let mut coefficients = map(f, |c| c.truncate(precision).unwrap())
        .coefficients()
        .to_vec();
    *coefficients.last_mut().unwrap() = f.field().one();
    Polynomial::new(f.field(), coefficients).unwrap()
}

fn holds_all(balls: &Polynomial<Qp>, exact: &Polynomial<Qp>) -> bool {
    let zero = balls.field().zero();
    let coefficient =
        |f: &Polynomial<Qp>, k: usize| f.coefficients().get(k).unwrap_or(&zero).clone();
    (0..9).all(|k| holds(&coefficient(balls, k), &coefficient(exact, k)))
}

#[test]
fn division_bezout_and_resultants_hold_for_lifts() {
    let mut rng = random(4);
    let mut found = 0;
    for case in 0..1500 {
        let field = Qp::new([2, 3][case % 2]).unwrap();
        let [a, b] = [(); 2].map(|()| {
            let length = rng.random_range(0..=4);
            Polynomial::new(
                &field,
                (0..length)
                    .map(|_| short_number(&field, &mut rng))
                    .collect(),
            )
            .unwrap()
        });
        let [f, g] = [&a, &b].map(|f| map(f, |c| random_lift(c, &mut rng)));
        if let Ok((quotient, remainder)) = a.div_rem(&b) {
            let (q, r) = f.div_rem(&g).unwrap();
            assert!(holds_all(&f, &(&(&q * &g) + &r)) && r.degree() < g.degree());
            assert!(holds_all(&quotient, &q) && holds_all(&remainder, &r));
        }
        if (a.degree(), b.degree()) != (f.degree(), g.degree()) {
            continue;
        }
        assert!(holds(&a.resultant(&b).unwrap(), &f.resultant(&g).unwrap()));
        if let Ok((of_a, of_b)) = a.bezout(&b) {
            let (u, v) = f.bezout(&g).unwrap();
            assert_eq!((&(&u * &f) + &(&v * &g)).coefficients(), [field.one()]);
            // Two constants have more than one such pair.
            assert!(
                holds_all(&of_a, &u) && holds_all(&of_b, &v)
                    || f.degree().max(g.degree()) == Some(0)
            );
            found += 1;
        }
    }
    assert!(found > 500, "{found}");
}

#[test]
fn the_resultant_and_the_newton_polygon_show_the_roots() {
    let q3 = Qp::new(3).unwrap();
    let roots = [(1, 3), (2, 1), (5, 1), (18, 1)].map(|root| q3.exact(root));
    let f = with_roots(&q3, &roots);
    let g = Polynomial::new(&q3, [1, 7, 0, 2].map(|c| q3.exact(c)).into()).unwrap();
    assert_eq!(
        f.resultant(&g).unwrap(),
        roots.iter().map(|root| g.evaluate(root)).product()
    );

    let edges = |f: &Polynomial<Qp>| {
        let polygon = f.newton_polygon().unwrap();
        let edges = polygon
            .edges
            .iter()
            .map(|edge| (edge.slope.to_f64(), edge.count));
        (Vec::from_iter(edges), polygon.bound)
    };
    assert_eq!(edges(&f), (vec![(-1.0, 1), (0.0, 2), (2.0, 1)], None));
    assert_eq!(
        edges(&cut(&f, 1)),
        (vec![(-1.0, 1), (0.0, 2)], Some(Rational::from(2)))
    );
    assert!(matches!(
        f.bezout(&with_roots(&q3, &roots[..1])),
        Err(Error::NoValue(_))
    ));
}

#[test]
fn hensel_lifts_hold_the_planted_roots_and_factors() {
    let mut rng = random(5);
    let mut found = [0; 2];
    for case in 0..3000 {
        let field = Qp::new([2, 2, 3][case % 3]).unwrap();
        let roots = Vec::from_iter(
            (0..rng.random_range(1..=4)).map(|_| field.exact(rng.random_range(-40..40))),
        );
        let digits = [1, 2, 3, 12][case % 4];
        let f = cut(&with_roots(&field, &roots), digits);
        let near = rng.random_range(1..8);

        let guess = roots[0].truncate(near).unwrap();
        if let Ok(root) = f.hensel_root(&guess, 50) {
            let inside = Vec::from_iter(roots.iter().filter(|planted| holds(&root, planted)));
            assert_eq!(inside.len(), 1, "{f} at {guess}");
            // A change of the constant alone moves the root so far.
            let slope = with_roots(&field, &roots).derivative().evaluate(inside[0]);
            assert_eq!(
                root.absolute_precision(),
                Some(digits - slope.valuation().unwrap())
            );
            found[0] += 1;
        }

        let count = roots.len().div_ceil(2);
        let guess = cut(&with_roots(&field, &roots[..count]), near);
        if let Ok((g, h)) = f.hensel_factors(&guess, 50) {
            let is_factorisation = |bits: u32| {
                let side = |bit| {
                    Vec::from_iter(
                        (0..roots.len())
                            .filter(|i| bits >> i & 1 == bit)
                            .map(|i| roots[i].clone()),
                    )
                };
                holds_all(&g, &with_roots(&field, &side(0)))
                    && holds_all(&h, &with_roots(&field, &side(1)))
            };
            assert!(
                (0..1 << roots.len()).any(is_factorisation),
                "{f} at {guess}"
            );
            found[1] += 1;
        }
    }
    assert!(found.iter().all(|&count| count > 1200), "{found:?}");
}

#[test]
fn an_exact_polynomial_is_lifted_as_far_as_asked() {
    let q2 = Qp::new(2).unwrap();
    let f = Polynomial::new(&q2, [-17, 0, 1].map(|c| q2.exact(c)).into()).unwrap();
    let root = q2.element(17, 301).unwrap().sqrt().unwrap();
    assert_eq!(f.hensel_root(&q2.one(), 300), Ok(root.clone()));
    let guess = with_roots(&q2, &[lift(&root.truncate(3).unwrap(), 0)]);
    assert_eq!(
        f.hensel_factors(&guess, 300).unwrap().0.coefficients()[0],
        -root
    );
    assert!(matches!(
        f.hensel_root(&q2.zero(), 9),
        Err(Error::Undecided(_))
    ));
}

#[test]
fn the_precision_that_is_asked_changes_only_the_length_of_a_lift() {
    let q2 = Qp::new(2).unwrap();
    let close = with_roots(&q2, &[q2.one(), q2.one().shift(100).unwrap() + 1]);
    let large = with_roots(&q2, &[q2.exact((1, 8)), q2.exact((9, 8))]);
    for precision in [1, 2, 3, 70] {
        assert_eq!(
            close.hensel_root(&q2.one(), precision),
            q2.element(1, precision)
        );
        assert_eq!(
            large.hensel_root(&q2.exact((17, 8)), precision),
            q2.element((1, 8), precision)
        );
        let (g, _) = close
            .hensel_factors(&with_roots(&q2, &[q2.one()]), precision)
            .unwrap();
        assert_eq!(Ok(g.coefficients()[0].clone()), q2.element(-1, precision));
    }
    assert_eq!(
        close.hensel_root(&q2.one(), i64::MAX),
        Err(Error::OutOfRange)
    );
    assert!(matches!(
        close.hensel_factors(&close, 1 << 40),
        Err(Error::OutOfRange)
    ));
    let double = with_roots(&q2, &[q2.one(), q2.one()]);
    assert!(matches!(
        double.hensel_root(&q2.one(), 5),
        Err(Error::Undecided(_))
    ));
}
