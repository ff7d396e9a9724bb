//! Random programs with branches, on inputs of one to four digits. Each claim of tracking is checked on all lifts that have a
//! few more digits. `PROGRAMS=100000` makes the run longer.

use padic::{Error, Padic, Qp, Recorded, Tracked, track};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{holds, lift, random, short_number};

/// It adds one number to the list, from up to three earlier ones.
#[derive(Clone, Copy, Debug)]
struct Instruction {
    code: u32,
    operands: [usize; 3],
    constant: i64,
}

/// What the two kinds of number spell differently.
trait Number: Sized {
    fn order(&self) -> Option<i64>;
    fn is_divisible(&self, exponent: i64) -> bool;
}

impl Number for Recorded {
    fn order(&self) -> Option<i64> {
        self.valuation()
    }

    fn is_divisible(&self, exponent: i64) -> bool {
        self.is_divisible_by_power(exponent)
    }
}

impl Number for Padic {
    fn order(&self) -> Option<i64> {
        self.valuation().filter(|_| !self.is_inexact_zero())
    }

    fn is_divisible(&self, exponent: i64) -> bool {
        self.order().is_none_or(|v| v >= exponent)
    }
}

macro_rules! interpreter {
    ($name:ident, $number:ty) => {
        fn $name(program: &[Instruction], inputs: &[$number]) -> Result<Vec<$number>, Error> {
            let mut numbers = inputs.to_vec();
            for &Instruction {
                code,
                operands,
                constant,
            } in program
            {
                let [a, b, c] = operands.map(|i| &numbers[i]);
                let chosen = |is_first: bool| if is_first { b + c } else { b * c };
                // That there is no value is a branch like any other.
                let or_other = |result: Result<$number, Error>| match result {
                    Err(Error::NoValue(_)) => Ok(b + 1),
                    result => result,
                };
                numbers.push(match code {
                    0..3 => a + b,
                    3..6 => a - b,
                    6..10 => a * b,
                    10 => a.try_div(b)?,
                    11 => a * constant + 1,
                    12 => a.try_pow(constant - 2)?,
                    13 => or_other(a.nth_root(2 + constant as u32 % 3))?,
                    14 => (a * 72 + 1).nth_root(2 + constant as u32 % 2)?,
                    15 => or_other(a.shift(constant % 3)?.exp())?,
                    16 => a.log()?,
                    17 => chosen(a.order() < b.order()),
                    18 => chosen(a.is_divisible(constant % 3)),
                    _ => chosen(a.residue(1).is_ok_and(|digit| digit == 1)),
                });
            }
            Ok(numbers.split_off(numbers.len() - 2))
        }
    };
}
interpreter!(recorded, Recorded);
interpreter!(plain, Padic);

fn program(inputs: usize, rng: &mut ChaCha8Rng) -> Vec<Instruction> {
    let instruction = |known: usize| Instruction {
        code: rng.random_range(0..20),
        operands: [(); 3].map(|()| rng.random_range(known.saturating_sub(4)..known)),
        constant: rng.random_range(0..9),
    };
    (inputs..inputs + 6).map(instruction).collect()
}

/// The outputs on each lift, whose further digits after the first few are zeros.
fn on_lifts(
    program: &[Instruction],
    inputs: &[Padic],
    choices: u32,
) -> Vec<Result<Vec<Padic>, Error>> {
    let run = |number: u32| {
        let lifted = (0..)
            .zip(inputs)
            .map(|(i, x)| lift(x, number / choices.pow(i) % choices));
        plain(
            program,
            &Vec::from_iter(lifted.map(|x| x.truncate(120).unwrap())),
        )
    };
    (0..choices.pow(inputs.len() as u32)).map(run).collect()
}

fn check_claims(found: &Tracked, lifts: &[Vec<Padic>], case: &str) {
    let outputs = found.outputs.as_ref().expect(case);
    for (j, output) in outputs.iter().enumerate() {
        assert!(
            lifts.iter().all(|values| output.agrees_with(&values[j])),
            "{case}"
        );
        if let Some(interval) = &found.interval {
            assert!(holds(&interval[j], output), "{case}");
        }
        if found.optimal[j] && !output.is_exact() {
            assert_eq!(*output, found.first_order[j], "{case}");
            let changes = lifts.iter().map(|values| &values[j] - &lifts[0][j]);
            assert_eq!(
                changes.filter_map(|change| change.order()).min(),
                output.absolute_precision(),
                "{case}"
            );
        }
    }
}

#[test]
fn no_lift_refutes_what_is_claimed_of_a_random_program() {
    let count = std::env::var("PROGRAMS").map_or(1500, |count| count.parse().unwrap());
    let mut rng = random(6);
    let (mut proved, mut optimal, mut beyond_intervals, mut false_first_orders) = (0, 0, 0, 0);
    for number in 0..count {
        let (p, choices) = [(2, 8), (2, 8), (3, 9), (5, 5)][number % 4];
        let field = Qp::new(p).unwrap();
        let inputs = [(); 2].map(|()| short_number(&field, &mut rng));
        let program = program(inputs.len(), &mut rng);
        let case = format!("{program:?} on {inputs:?}");
        let Ok(found) = track(|x| recorded(&program, x), &inputs) else {
            continue;
        };
        if let Ok(explanation) = found.explain(None) {
            assert_eq!(
                explanation
                    .steps
                    .iter()
                    .map(|step| step.digits)
                    .sum::<i64>(),
                explanation.loss
            );
            assert_eq!(explanation.output.is_some(), found.interval.is_some());
        }
        let Some(outputs) = &found.outputs else {
            assert!(
                found.interval.is_none() && !found.is_optimal && found.doubt.is_some(),
                "{case}"
            );
            continue;
        };
        let lifts: Vec<_> = match on_lifts(&program, &inputs, choices).into_iter().collect() {
            // A power 0 has made an exact number, of which a plain run takes no root.
            Err(Error::Invalid(_)) => continue,
            lifts => lifts.expect(&case),
        };
        check_claims(&found, &lifts, &case);
        if let (Some(interval), false) = (&found.interval, inputs.iter().any(Padic::is_exact)) {
            assert_eq!(plain(&program, &inputs).as_ref(), Ok(interval), "{case}");
        }
        proved += 1;
        optimal += usize::from(found.is_optimal);
        beyond_intervals += usize::from(found.interval.as_ref() != Some(outputs));
        let is_refuted = |values: &Vec<Padic>| !found.first_order[1].agrees_with(&values[1]);
        false_first_orders += usize::from(lifts.iter().any(is_refuted));
    }
    let counts = [proved, optimal, beyond_intervals, false_first_orders];
    assert!(proved > count / 4 && optimal > count / 10, "{counts:?}");
    assert!(
        beyond_intervals > count / 20 && false_first_orders > count / 100,
        "{counts:?}"
    );
}
