//! A program that divides by units only, run modulo p at several points at once.

use padic::recordings::{Function, Node, Operation, Program};
use padic::{Error, Padic};

use crate::field::word_residues::Residues;

pub const LANES: usize = 16;
/// A number at each point, modulo a power of p and in Montgomery's form. That multiplies its first digit by a constant.
type Lanes = [[u64; 1]; LANES];

/// The inputs at each residue of a line.
pub struct Inputs<'a> {
    pub at: &'a dyn Fn(u64) -> Result<Vec<Padic>, Error>,
    /// Whether their first digits have degree at most 1 in the residue.
    pub are_affine: bool,
}

/// Operands are places in memory.
#[derive(Clone, Copy)]
enum Instruction {
    Input(u32),
    Constant(u64),
    Sum(u32, u32),
    Product(u32, u32),
    Negation(u32),
    Inverse(u32),
    Power(u32, u32),
}

pub struct ModularProgram {
    ring: Residues<1>,
    /// Each with the place of its result. A place is used again once its number is needed no more, to stay in the cache.
    instructions: Vec<(Instruction, u32)>,
    places: usize,
    /// Those of the watched numbers.
    watched: Vec<u32>,
}

/// An input that is no integer gives 0. That is a wrong value at one point, or else a later number vanishes at all.
fn first_digit(x: &Padic) -> u64 {
    x.residue(1).map_or(0, |digit| digit.to_u64_wrapping())
}

impl ModularProgram {
    /// `None` unless the residues of its inputs give all that is watched.
    pub fn new(prime: u64, program: &Program) -> Option<Self> {
        let Program { tape, watched, .. } = program;
        if !program.has_residues || !program.moved.is_empty() {
            return None;
        }
        let is_needed = tape.ancestors(watched.iter().copied());
        let needed = || {
            (0..)
                .zip(&tape.operations)
                .filter(|&(node, _): &(Node, _)| is_needed[node as usize])
        };
        let mut last_use = vec![0; tape.operations.len()];
        for (node, operation) in needed() {
            operation
                .operands()
                .for_each(|operand| last_use[operand as usize] = node);
        }
        watched
            .iter()
            .for_each(|&node| last_use[node as usize] = Node::MAX);

        let mut place_of = vec![0; tape.operations.len()];
        let (mut free, mut places) = (Vec::new(), 0);
        let mut instructions = Vec::new();
        for (node, &operation) in needed() {
            let at = |node: Node| place_of[node as usize];
            let instruction = match operation {
                Operation::Leaf(position) => {
                    let leaf = &tape.leaves[position as usize];
                    let constant = || Instruction::Constant(first_digit(&leaf.centre));
                    leaf.input
                        .map_or_else(constant, |input| Instruction::Input(input as u32))
                }
                Operation::Sum(a, b) => Instruction::Sum(at(a), at(b)),
                Operation::Product(a, b) => Instruction::Product(at(a), at(b)),
                Operation::Negation(a) => Instruction::Negation(at(a)),
                Operation::Apply(Function::Inverse, a) => Instruction::Inverse(at(a)),
                Operation::Apply(Function::Power(n), a) => Instruction::Power(at(a), n),
                Operation::Apply(Function::Analytic(_), _) => return None,
            };
            for operand in operation.operands() {
                if last_use[operand as usize] == node {
                    last_use[operand as usize] = 0;
                    free.push(at(operand));
                }
            }
            place_of[node as usize] = free.pop().unwrap_or_else(|| {
                places += 1;
                places - 1
            });
            instructions.push((instruction, place_of[node as usize]));
        }
        Some(Self {
            ring: Residues::new(prime),
            instructions,
            places: places as usize,
            watched: watched
                .iter()
                .map(|&node| place_of[node as usize])
                .collect(),
        })
    }

    pub fn on_line<'a>(&'a self, inputs: &'a Inputs<'a>) -> Result<Run<'a>, Error> {
        let mut run = Run {
            program: self,
            inputs,
            ends: None,
            memory: vec![[[0]; LANES]; self.places],
            digits: vec![Vec::new(); self.watched.len()],
            done: 0,
        };
        if inputs.are_affine {
            run.ends = Some([run.inputs_at(0)?, run.inputs_at(1)?]);
        }
        Ok(run)
    }

    /// With one inversion for all points. A multiple of p gives 1: its point is a root already.
    fn inverses(&self, values: Lanes) -> Lanes {
        let ring = &self.ring;
        let one = ring.powers[0];
        let units = values.map(|a| if a[0] % ring.prime == 0 { one } else { a });
        let mut product = one;
        let mut before = units;
        for lane in 0..LANES {
            before[lane] = product;
            product = ring.mul(product, units[lane]);
        }
        let mut inverse = ring.inv(product);
        for lane in (0..LANES).rev() {
            before[lane] = ring.mul(before[lane], inverse);
            inverse = ring.mul(inverse, units[lane]);
        }
        before
    }

    /// From the inputs at each point.
    fn run(&self, inputs: &[Vec<[u64; 1]>], memory: &mut [Lanes]) {
        let ring = &self.ring;
        let product = |a: &Lanes, b: &Lanes| std::array::from_fn(|lane| ring.mul(a[lane], b[lane]));
        for &(instruction, place) in &self.instructions {
            let at = |place: u32| &memory[place as usize];
            memory[place as usize] = match instruction {
                Instruction::Input(k) => std::array::from_fn(|lane| {
                    inputs[lane].get(k as usize).copied().unwrap_or_default()
                }),
                Instruction::Constant(digit) => [ring.store_word(digit); LANES],
                Instruction::Sum(a, b) => {
                    std::array::from_fn(|lane| ring.add(at(a)[lane], at(b)[lane]))
                }
                Instruction::Product(a, b) => product(at(a), at(b)),
                Instruction::Negation(a) => at(a).map(|a| ring.neg(a)),
                Instruction::Inverse(a) => self.inverses(*at(a)),
                Instruction::Power(a, n) => (0..n.ilog2()).rev().fold(*at(a), |power, bit| {
                    let square = product(&power, &power);
                    if n >> bit & 1 == 1 {
                        product(&square, at(a))
                    } else {
                        square
                    }
                }),
            };
        }
    }
}

/// A program on the first points of a line.
pub struct Run<'a> {
    program: &'a ModularProgram,
    inputs: &'a Inputs<'a>,
    /// The inputs at 0 and at 1, if those give all others.
    ends: Option<[Vec<[u64; 1]>; 2]>,
    memory: Vec<Lanes>,
    /// For each watched number, at each point that is done.
    digits: Vec<Vec<u64>>,
    done: usize,
}

impl Run<'_> {
    fn inputs_at(&self, point: usize) -> Result<Vec<[u64; 1]>, Error> {
        let ring = &self.program.ring;
        let residue = point as u64 % ring.prime;
        let Some([at_zero, at_one]) = &self.ends else {
            let inputs = (self.inputs.at)(residue)?;
            return Ok(inputs
                .iter()
                .map(|x| ring.store_word(first_digit(x)))
                .collect());
        };
        let t = ring.store_word(residue);
        let between = |(&a, &b)| ring.add(a, ring.mul(t, ring.add(b, ring.neg(a))));
        Ok(at_zero.iter().zip(at_one).map(between).collect())
    }

    /// For each watched number, its first digits at the points below an end, up to a constant factor.
    pub fn digits_up_to(&mut self, end: usize) -> Result<Vec<Vec<u64>>, Error> {
        let program = self.program;
        while self.done < end {
            let points = self.done..self.done + LANES;
            let inputs: Vec<_> = points
                .map(|point| self.inputs_at(point))
                .collect::<Result<_, _>>()?;
            program.run(&inputs, &mut self.memory);
            for (digits, &place) in self.digits.iter_mut().zip(&program.watched) {
                digits.extend(self.memory[place as usize].map(|a| a[0] % program.ring.prime));
            }
            self.done += LANES;
        }
        Ok(self
            .digits
            .iter()
            .map(|digits| digits[..end].to_vec())
            .collect())
    }
}
