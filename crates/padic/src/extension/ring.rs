//! The ring `Z[u, π]`, whose elements are their integer coordinates in the basis.

use rug::Integer;

#[derive(PartialEq, Eq, Hash)]
pub struct Ring {
    /// The coordinates of `u^f` on the powers of u.
    pub top_of_unramified: Vec<Integer>,
    /// Those of `π^e`.
    pub top_of_eisenstein: Vec<Integer>,
    /// The product of the basis elements at k and l is the monomial at the position `products[k][l]`. The monomials
    /// are the basis, and then those that the relations reduce.
    products: Vec<Vec<usize>>,
    /// For each of the latter, its coordinates.
    relations: Vec<Vec<Integer>>,
    /// For each element of the basis.
    pub traces: Vec<Integer>,
}

/// `x · cofactor` is the integer `norm`, which is the determinant of the product with x.
pub struct Adjugate {
    pub cofactor: Vec<Integer>,
    pub norm: Integer,
}

fn add_scaled(sum: &mut [Integer], factor: &Integer, x: &[Integer]) {
    for (sum, c) in sum.iter_mut().zip(x).filter(|(_, c)| !c.is_zero()) {
        *sum += factor * c;
    }
}

impl Ring {
    pub fn new(top_of_unramified: Vec<Integer>, top_of_eisenstein: Vec<Integer>) -> Self {
        let mut ring = Self {
            top_of_unramified,
            top_of_eisenstein,
            products: Vec::new(),
            relations: Vec::new(),
            traces: Vec::new(),
        };
        let (f, e, n) = (ring.f(), ring.e(), ring.degree());
        let mut position = vec![vec![0; 2 * f - 1]; 2 * e - 1];
        let mut power = ring.basis(0);
        for (j, row) in position.iter_mut().enumerate() {
            let mut monomial = power.clone();
            for (i, position) in row.iter_mut().enumerate() {
                if i < f && j < e {
                    *position = j * f + i;
                } else {
                    *position = n + ring.relations.len();
                    ring.relations.push(monomial.clone());
                }
                monomial = ring.times_u(&monomial);
            }
            power = ring.times_pi(&power);
        }
        let product = |k: usize, l: usize| position[k / f + l / f][k % f + l % f];
        ring.products = (0..n)
            .map(|k| (0..n).map(|l| product(k, l)).collect())
            .collect();
        let diagonal = |k: usize, l: usize| match product(k, l).checked_sub(n) {
            Some(relation) => ring.relations[relation][l].clone(),
            None => Integer::from(k == 0),
        };
        ring.traces = (0..n)
            .map(|k| (0..n).map(|l| diagonal(k, l)).sum())
            .collect();
        ring
    }

    pub fn f(&self) -> usize {
        self.top_of_unramified.len()
    }

    pub fn e(&self) -> usize {
        self.degree() / self.f()
    }

    pub fn degree(&self) -> usize {
        self.top_of_eisenstein.len()
    }

    pub fn basis(&self, position: usize) -> Vec<Integer> {
        (0..self.degree()).map(|k| (k == position).into()).collect()
    }

    pub fn times_u(&self, x: &[Integer]) -> Vec<Integer> {
        let mut product = x.to_vec();
        for row in product.chunks_mut(self.f()) {
            row.rotate_right(1);
            let top = std::mem::take(&mut row[0]);
            add_scaled(row, &top, &self.top_of_unramified);
        }
        product
    }

    pub fn times_pi(&self, x: &[Integer]) -> Vec<Integer> {
        let (lower, top) = x.split_at(self.degree() - self.f());
        let mut product = [&vec![Integer::new(); self.f()], lower].concat();
        let mut monomial = self.top_of_eisenstein.clone();
        for c in top {
            add_scaled(&mut product, c, &monomial);
            monomial = self.times_u(&monomial);
        }
        product
    }

    /// Adds `x y` to a sum on all monomials, which [`Self::fold`] then reduces once.
    pub fn add_product(&self, sum: &mut Vec<Integer>, x: &[Integer], y: &[Integer]) {
        sum.resize(self.degree() + self.relations.len(), Integer::new());
        for (a, positions) in x.iter().zip(&self.products) {
            for (b, &position) in y.iter().zip(positions) {
                sum[position] += a * b;
            }
        }
    }

    pub fn fold(&self, sum: &mut Vec<Integer>) {
        let (coordinates, further) = sum.split_at_mut(self.degree());
        for (c, relation) in further.iter().zip(&self.relations) {
            add_scaled(coordinates, c, relation);
        }
        sum.truncate(self.degree());
    }

    pub fn mul(&self, x: &[Integer], y: &[Integer]) -> Vec<Integer> {
        let mut product = Vec::new();
        self.add_product(&mut product, x, y);
        self.fold(&mut product);
        product
    }

    pub fn trace(&self, x: &[Integer]) -> Integer {
        x.iter().zip(&self.traces).map(|(c, trace)| c * trace).sum()
    }

    /// By Faddeev and LeVerrier's method, which is Horner's rule on the characteristic polynomial of x.
    pub fn adjugate(&self, x: &[Integer]) -> Adjugate {
        let mut cofactor = self.basis(0);
        for k in 1..self.degree() {
            cofactor = self.mul(x, &cofactor);
            let coefficient = self.trace(&cofactor) / k;
            cofactor[0] -= coefficient;
            cofactor.iter_mut().for_each(|c| *c *= -1);
        }
        let norm = self.mul(x, &cofactor).swap_remove(0);
        Adjugate { cofactor, norm }
    }
}
