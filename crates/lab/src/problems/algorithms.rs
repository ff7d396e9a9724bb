//! The standard problems themselves. They use only the public API of `padic`, so copy one to start your own.
//!
//! A matrix is given by its rows, and a polynomial from its constant up.

use padic::rug::Rational;
use padic::{Error, InexactField, Matrix, Polynomial, Recorded, ValuedField};
use sweep::Sampler;

fn square<F: ValuedField>(field: &F, entries: &[F::Element]) -> Matrix<F> {
    let size = entries.len().isqrt();
    Matrix::from_fn(field, size, size, |i, j| entries[i * size + j].clone())
}

pub fn determinant<F: ValuedField>(field: &F, x: &[F::Element]) -> Result<Vec<F::Element>, Error> {
    Ok(vec![square(field, x).determinant()?])
}

pub fn inverse<F: ValuedField>(field: &F, x: &[F::Element]) -> Result<Vec<F::Element>, Error> {
    Ok(square(field, x).inverse()?.into_entries())
}

/// Without pivoting: L below its diagonal, and then U.
pub fn lu<F: ValuedField>(field: &F, x: &[F::Element]) -> Result<Vec<F::Element>, Error> {
    let factors = square(field, x).lu()?;
    let lower = (factors.lower.rows().iter().enumerate()).flat_map(|(i, row)| &row[..i]);
    let upper = (factors.upper.rows().iter().enumerate()).flat_map(|(i, row)| &row[i..]);
    Ok(lower.chain(upper).cloned().collect())
}

/// Without division, and without its leading 1.
pub fn characteristic_polynomial<F: ValuedField>(
    field: &F,
    x: &[F::Element],
) -> Result<Vec<F::Element>, Error> {
    let polynomial = square(field, x).characteristic_polynomial()?;
    Ok(polynomial.coefficients()[..x.len().isqrt()].to_vec())
}

/// The same by the method of Sage, which has no division either. When a leading block grows to M, its polynomial
/// `det(1 - t M)` is the one before, over the series whose coefficient of `t^k` is the last entry of `M^k`.
pub fn characteristic_polynomial_by_corners<F: InexactField>(
    x: &[Recorded<F>],
) -> Result<Vec<Recorded<F>>, Error> {
    let (field, size) = (x[0].field(), x.len().isqrt());
    let mut polynomial = vec![field.one()];
    for last in 0..size {
        let block = Matrix::from_fn(field, last + 1, last + 1, |i, j| x[i * size + j].clone());
        let mut column = Matrix::from_fn(field, last + 1, 1, |i, _| block[(i, last)].clone());
        let mut series = vec![field.one(), column[(last, 0)].clone()];
        for _ in 0..last {
            column = &block * &column;
            series.push(column[(last, 0)].clone());
        }
        polynomial.push(field.zero());
        for k in 1..polynomial.len() {
            let known = field.sum((1..=k).map(|j| &series[j] * &polynomial[k - j]));
            polynomial[k] -= known;
        }
    }
    Ok(polynomial.drain(1..).rev().collect())
}

/// The v of an entry that is `p^v` times a Haar-random integer. It is 0 with probability 1/5, and each of ±n with `2/(5n(n + 1))`, up to 10^4.
pub fn scaled_exponent(sampler: &mut Sampler) -> i64 {
    const GRAIN: u64 = 1 << 60;
    loop {
        let sign = [0, 1, 1, -1, -1][sampler.below(5) as usize];
        let size = GRAIN / (sampler.below(GRAIN) + 1);
        if sign == 0 || size <= 10_000 {
            break sign * size as i64;
        }
    }
}

/// Two monic polynomials of one degree.
fn monic_pair<F: ValuedField>(field: &F, x: &[F::Element]) -> Result<[Polynomial<F>; 2], Error> {
    let monic = |lower: &[F::Element]| Polynomial::new(field, [lower, &[field.one()]].concat());
    let (a, b) = x.split_at(x.len() / 2);
    Ok([monic(a)?, monic(b)?])
}

pub fn resultant<F: ValuedField>(field: &F, x: &[F::Element]) -> Result<Vec<F::Element>, Error> {
    let [a, b] = monic_pair(field, x)?;
    Ok(vec![a.resultant(&b)?])
}

/// U and V, where `U A + V B` is the last remainder of Euclid's algorithm.
pub fn euclid<F: InexactField>(x: &[Recorded<F>]) -> Result<Vec<Recorded<F>>, Error> {
    let field = x[0].field();
    let [a, b] = monic_pair(field, x)?;
    let zero = Polynomial::new(field, Vec::new())?;
    let one = Polynomial::new(field, vec![field.one()])?;
    // Each is a remainder, with its U and its V.
    let mut earlier = [a, one.clone(), zero.clone()];
    let mut latest = [b, zero, one];
    while latest[0].degree() > Some(0) {
        let (quotient, remainder) = earlier[0].div_rem(&latest[0])?;
        let [u, v] = [1, 2].map(|k| &earlier[k] - &(&quotient * &latest[k]));
        earlier = std::mem::replace(&mut latest, [remainder, u, v]);
    }
    Ok([latest[1].coefficients(), latest[2].coefficients()].concat())
}

/// The top left entry of the product of some matrices, from left to right. It needs only the first row of each partial product.
pub fn matrix_products<F: InexactField>(
    x: &[Recorded<F>],
    size: usize,
) -> Result<Vec<Recorded<F>>, Error> {
    let field = x[0].field();
    let mut row = Matrix::new(field, vec![x[..size].to_vec()])?;
    for entries in x.chunks(size * size).skip(1) {
        row = &row * &square(field, entries);
    }
    Ok(vec![row[(0, 0)].clone()])
}

/// The product of some polynomials of lower degree than an exact modulus, which is reduced after each factor.
pub fn modular_products<F: InexactField>(
    x: &[Recorded<F>],
    modulus: &[Rational],
) -> Result<Vec<Recorded<F>>, Error> {
    let field = x[0].field();
    let mut factors = x
        .chunks(modulus.len() - 1)
        .map(|factor| Polynomial::new(field, factor.to_vec()));
    let modulus = Polynomial::new(field, modulus.iter().map(|c| field.one() * c).collect())?;
    let mut product = factors.next().expect("there is a factor")?;
    for factor in factors {
        product = (&product * &factor?).div_rem(&modulus)?.1;
    }
    Ok(product.coefficients().to_vec())
}

/// The term `u_n` of `u_k u_(k+4) = u_(k+1) u_(k+3) + u_(k+2)²`, from `u_0` to `u_3`.
pub fn somos4<F: InexactField>(x: &[Recorded<F>], n: usize) -> Result<Vec<Recorded<F>>, Error> {
    let mut u = x.to_vec();
    for k in 4..=n {
        u.push((&u[k - 1] * &u[k - 3] + &u[k - 2] * &u[k - 2]) / &u[k - 4]);
    }
    Ok(vec![u.swap_remove(n)])
}
