//! The classical (grevlex) staircase of an ideal, and how to reach every normal form from it.
//!
//! This is the part of the modular route that holds no coefficient, and that all primes share.

use std::ops::Range;

use rug::{Integer, Rational};

use super::grading::Grading;
use crate::control::Claim;
use crate::field::rational_polynomials::clear_denominators;
use crate::polynomials::table::{Id, IdMap, MonomialTable};
use crate::{Error, Monomial, Options, Polynomial, Result, TermOrder};

/// Past these the quotient is too large for dense normal forms.
const MAX_NODES: usize = 1 << 22;
const MAX_EXPONENTS: usize = 1 << 26;
const MAX_DEGREE: usize = 1000;

/// The position of a monomial among those whose normal form can be asked for.
pub(super) type Node = usize;

#[derive(Clone, Copy)]
pub(super) enum Recipe {
    /// A coordinate of its degree: a standard monomial, or a lead of that degree.
    Column(usize),
    Product(Product),
}

/// A variable times the normal form of a monomial of the leading ideal.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub variable: usize,
    pub source: Node,
    pub degree: usize,
}

/// A polynomial with integer coefficients, on nodes.
pub(super) type Combination = Vec<(Node, Integer)>;

/// An element of the ideal.
pub(super) enum Relation {
    Generator(Combination),
    /// An S-pair: the difference of two ways to reach its lcm.
    Pair([Product; 2]),
}

/// A node, with its column if it is one: the innermost loop then needs no second look-up.
#[derive(Clone, Copy, Default)]
pub(super) struct Target {
    pub node: u32,
    pub column: Option<u32>,
}

/// One degree.
#[derive(Default)]
pub(super) struct Layer {
    /// The monomials that no lead of lower degree divides, by class and then increasing, but with
    /// the leads last if they are foreseen.
    pub columns: Vec<Node>,
    /// For each variable and each standard column of the degree below, their product.
    pub products: Vec<Vec<Target>>,
    /// The relations, each with the column of the lead that it gave, if any.
    pub relations: Vec<(Relation, Option<usize>)>,
    /// Whether the last variable takes each standard column below to the same standard column here.
    /// Multiplying by it then changes no normal form, so such a product shares its factor's node.
    repeats_below: bool,
}

pub(super) struct NodeData {
    pub monomial: Id,
    pub degree: usize,
    pub recipe: Recipe,
    pub is_standard: bool,
    /// The last degree in which it is a variable times a standard monomial, as other forms need it.
    pub border_until: Option<usize>,
}

pub(super) struct Staircase {
    pub table: MonomialTable,
    pub nodes: Vec<NodeData>,
    pub layers: Vec<Layer>,
    grading: Grading,
    variables: Vec<Id>,
    node_of: IdMap<u32>,
    foreseen: Option<Vec<Id>>,
    options: Options,
    claim: Claim,
}

impl Staircase {
    /// An empty staircase. The leads can be `foreseen` from an earlier run modulo the same prime.
    pub fn new(
        variables: usize,
        system: &[Polynomial<Rational>],
        foreseen: Option<&[Monomial]>,
        options: &Options,
    ) -> Self {
        let mut table = MonomialTable::new(&TermOrder::grevlex(variables));
        Self {
            variables: (0..variables).map(|i| table.variable(i)).collect(),
            foreseen: foreseen.map(|leads| leads.iter().map(|lead| table.intern(lead)).collect()),
            table,
            nodes: Vec::new(),
            layers: Vec::new(),
            grading: Grading::new(variables, system),
            node_of: IdMap::default(),
            options: options.clone(),
            claim: options.claim(),
        }
    }

    /// The monomials of one degree all of whose divisors are among `below`, those of the degree
    /// before, by class and then increasing.
    pub fn successors(&mut self, degree: usize, below: &[Id]) -> Result<Vec<Id>> {
        let variables = self.variables.len();
        let products = below.len() * variables;
        if degree > MAX_DEGREE
            || self.nodes.len() + products > MAX_NODES
            || (self.table.len() + products) * variables > MAX_EXPONENTS
        {
            return Err(too_large(degree));
        }
        self.claim.resize(
            self.table.footprint() + 250 * self.nodes.len() + products * (350 + 24 * variables),
        )?;
        self.options
            .spend((products * (100 + 12 * variables)) as u64)?;
        let mut found = if degree == 0 {
            vec![MonomialTable::ONE]
        } else {
            Vec::new()
        };
        let mut divisors = IdMap::<u32>::default();
        for &monomial in below {
            for &x in &self.variables {
                let product = self.table.mul(x, monomial);
                let count = divisors.slot(product).get_or_insert(0);
                *count += 1;
                if *count as usize
                    == self
                        .table
                        .exponents(product)
                        .iter()
                        .filter(|&&e| e > 0)
                        .count()
                {
                    found.push(product);
                }
            }
        }
        found.sort_unstable_by(|&a, &b| self.table.compare(a, b));
        found.sort_by_cached_key(|&monomial| self.class(monomial));
        Ok(found)
    }

    /// The number of standard monomials of a degree.
    pub fn dimension(&self, degree: usize) -> usize {
        self.layers[degree]
            .columns
            .iter()
            .filter(|&&node| self.nodes[node].is_standard)
            .count()
    }

    pub fn class(&self, monomial: Id) -> Vec<i128> {
        self.grading.class(self.table.exponents(monomial))
    }

    /// The columns of the class of a monomial, in its layer.
    pub fn block(&self, monomial: Id) -> Range<usize> {
        let columns = &self.layers[self.table.degree(monomial) as usize].columns;
        let class = self.class(monomial);
        let class_of = |node: &Node| self.class(self.nodes[*node].monomial);
        columns.partition_point(|node| class_of(node) < class)
            ..columns.partition_point(|node| class_of(node) <= class)
    }

    /// Adds the layers up to a degree. The leads of all lower degrees must be known.
    pub fn reach(&mut self, degree: usize) -> Result<()> {
        while self.layers.len() <= degree {
            let below: Vec<Option<Id>> =
                (self.layers.last().iter().flat_map(|layer| &layer.columns))
                    .map(|&node| {
                        Some(&self.nodes[node])
                            .filter(|node| node.is_standard)
                            .map(|node| node.monomial)
                    })
                    .collect();
            let mut columns = self.successors(
                self.layers.len(),
                &below.iter().flatten().copied().collect::<Vec<_>>(),
            )?;
            let mut repeats_below = false;
            if let (Some(leads), Some(&last)) = (&self.foreseen, self.variables.last()) {
                columns.sort_by_cached_key(|monomial| {
                    (self.class(*monomial), leads.contains(monomial))
                });
                repeats_below = below.iter().enumerate().all(|(i, monomial)| {
                    monomial
                        .map(|m| self.table.mul(last, m))
                        .is_none_or(|m| columns.get(i) == Some(&m) && !leads.contains(&m))
                });
            }
            let columns = columns
                .into_iter()
                .enumerate()
                .map(|(i, monomial)| self.push(monomial, Recipe::Column(i)))
                .collect();
            self.layers.push(Layer {
                columns,
                repeats_below,
                ..Layer::default()
            });
            let mut products = Vec::new();
            for x in self.variables.clone() {
                let targets = below
                    .iter()
                    .map(|&monomial| self.border_target(x, monomial));
                products.push(targets.collect());
            }
            self.layers.last_mut().expect("pushed above").products = products;
        }
        Ok(())
    }

    /// A variable times a standard monomial, which is marked as on the border of the latest layer.
    /// A column that is not standard has no such product, and gets a placeholder.
    fn border_target(&mut self, variable: Id, standard: Option<Id>) -> Target {
        let Some(monomial) = standard else {
            return Target::default();
        };
        let product = self.table.mul(variable, monomial);
        let node = self.node(product);
        self.nodes[node].border_until = Some(self.layers.len() - 1);
        self.target(node)
    }

    /// The node of a monomial whose layer has its columns.
    ///
    /// It divides by the last variable that it can, as multiplying by that mostly keeps a standard
    /// monomial standard.
    pub fn node(&mut self, monomial: Id) -> Node {
        if let Some(node) = self.node_of.get(monomial) {
            return node as Node;
        }
        let product = (0..self.variables.len())
            .rev()
            .find_map(|variable| self.product(monomial, variable));
        let product =
            product.expect("a monomial that is no column has a divisor in the leading ideal");
        if product.variable + 1 == self.variables.len() && self.layers[product.degree].repeats_below
        {
            *self.node_of.slot(monomial) = Some(product.source as u32);
            return product.source;
        }
        self.push(monomial, Recipe::Product(product))
    }

    pub fn target(&self, node: Node) -> Target {
        let column = if let Recipe::Column(column) = self.nodes[node].recipe {
            Some(column as u32)
        } else {
            None
        };
        Target {
            node: node as u32,
            column,
        }
    }

    /// The monomial as a multiple of one variable, if the quotient exists and is not standard.
    pub fn product(&mut self, monomial: Id, variable: usize) -> Option<Product> {
        if self.table.exponents(monomial)[variable] == 0 {
            return None;
        }
        let quotient = self.table.div(monomial, self.variables[variable]);
        let source = self.node(quotient);
        (!self.nodes[source].is_standard).then_some(Product {
            variable,
            source,
            degree: self.table.degree(monomial) as usize,
        })
    }

    /// A homogeneous polynomial whose layer exists, up to a factor.
    pub fn combination(&mut self, f: &Polynomial<Rational>) -> Combination {
        let nodes = f.terms.iter().map(|(monomial, _)| {
            let monomial = self.table.intern(monomial);
            self.node(monomial)
        });
        nodes
            .zip(clear_denominators(f.terms.iter().map(|(_, c)| c)))
            .collect()
    }

    fn push(&mut self, monomial: Id, recipe: Recipe) -> Node {
        let degree = self.table.degree(monomial) as usize;
        let is_standard = matches!(recipe, Recipe::Column(_));
        *self.node_of.slot(monomial) = Some(self.nodes.len() as u32);
        self.nodes.push(NodeData {
            monomial,
            degree,
            recipe,
            is_standard,
            border_until: None,
        });
        self.nodes.len() - 1
    }
}

pub(super) fn too_large(degree: usize) -> Error {
    Error::TooLarge(format!(
        "the quotient in degree {degree} is too large for the modular route"
    ))
}
