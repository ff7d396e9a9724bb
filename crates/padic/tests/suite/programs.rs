//! Random programs with branches, on inputs of one to four digits. Each claim of tracking is checked on all lifts that have a
//! few more digits. `PROGRAMS=100000` makes the run longer.

use padic::shorthands::FieldExt;
use padic::{
    Error, Extension, ExtensionElement, InexactField, Padic, Qp, Recorded, Tracked, Tracker,
};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{extensions, random, short_number};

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
    fn is_divisible(&self, exponent: i64) -> bool {
        self.order().is_none_or(|v| v >= exponent)
    }
}

impl<F: InexactField> Number for Recorded<F> {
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
}

impl Number for ExtensionElement {
    fn order(&self) -> Option<i64> {
        self.valuation().filter(|_| !self.is_inexact_zero())
    }
}

macro_rules! interpreter {
    ($name:ident, $number:ty, |$a:ident| $has_digit_one:expr) => {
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
                    _ => {
                        let $a = a;
                        chosen($has_digit_one)
                    }
                });
            }
            Ok(numbers.split_off(numbers.len() - 2))
        }
    };
}
interpreter!(recorded, Recorded, |a| a.residue(1) == Ok(1.into()));
interpreter!(plain, Padic, |a| a.residue(1) == Ok(1.into()));
interpreter!(recorded_in_extension, Recorded<Extension>, |a| a
    .residue()
    .is_ok_and(|digit| digit[0] == 1));
interpreter!(plain_in_extension, ExtensionElement, |a| a
    .residue()
    .is_ok_and(|digit| digit[0] == 1));

type Interpreter<T> = fn(&[Instruction], &[T]) -> Result<Vec<T>, Error>;

/// A kind of field.
struct Subject<F: InexactField> {
    /// Each with the number of lifts of one input that are tried.
    fields: Vec<(F, u32)>,
    short_number: fn(&F, &mut ChaCha8Rng) -> F::Element,
    recorded: Interpreter<Recorded<F>>,
    plain: Interpreter<F::Element>,
}

fn program(inputs: usize, rng: &mut ChaCha8Rng) -> Vec<Instruction> {
    let instruction = |known: usize| Instruction {
        code: rng.random_range(0..20),
        operands: [(); 3].map(|()| rng.random_range(known.saturating_sub(4)..known)),
        constant: rng.random_range(0..9),
    };
    (inputs..inputs + 6).map(instruction).collect()
}

/// Each lift of some inputs, whose further digits after the first few are zeros.
fn lifts<F: InexactField>(field: &F, inputs: &[F::Element], choices: u32) -> Vec<Vec<F::Element>> {
    let lift = |x: &F::Element, further: u32| {
        let change = (field.absolute_precision(x)).map_or(field.zero(), |known| {
            field.mul(
                &field.uniformizer_power(known).unwrap(),
                &field.expansion(&further.into(), 130),
            )
        });
        field.add(&field.with_precision(x, 120), &change)
    };
    let all = |number: u32| {
        Vec::from_iter(
            (0..)
                .zip(inputs)
                .map(|(i, x)| lift(x, number / choices.pow(i) % choices)),
        )
    };
    (0..choices.pow(inputs.len() as u32)).map(all).collect()
}

fn agree<F: InexactField>(field: &F, a: &F::Element, b: &F::Element) -> bool {
    !field.is_known(&field.difference(a, b))
}

fn check_claims<F: InexactField>(
    field: &F,
    found: &Tracked<F>,
    lifts: &[Vec<F::Element>],
    case: &str,
) {
    let outputs = found.outputs.as_ref().expect(case);
    for (j, output) in outputs.iter().enumerate() {
        assert!(
            lifts.iter().all(|values| agree(field, output, &values[j])),
            "{case}"
        );
        if let Some(interval) = &found.interval {
            assert!(agree(field, &interval[j], output), "{case}");
            assert!(field.radius(&interval[j]) <= field.radius(output), "{case}");
        }
        if let Some(precision) = field
            .absolute_precision(output)
            .filter(|_| found.optimal[j])
        {
            assert_eq!(*output, found.first_order[j], "{case}");
            let changes = lifts
                .iter()
                .map(|values| field.difference(&values[j], &lifts[0][j]));
            let known = changes.filter(|change| field.is_known(change));
            assert_eq!(
                known.map(|change| field.bound(&change)).min(),
                Some(precision),
                "{case}"
            );
        }
    }
}

fn count() -> usize {
    std::env::var("PROGRAMS").map_or(1500, |count| count.parse().unwrap())
}

#[test]
fn no_lift_refutes_what_is_claimed_of_a_random_program() {
    let fields =
        [(2, 8), (2, 8), (3, 9), (5, 5)].map(|(p, choices)| (Qp::new(p).unwrap(), choices));
    check_programs(
        count(),
        Subject {
            fields: fields.into(),
            short_number,
            recorded,
            plain,
        },
    );
}

#[test]
fn nor_does_one_in_an_extension() {
    let fields = [
        ("a^2 + a + 1", 8),
        ("a^2 - 2", 8),
        ("a^2 + a + 1, b^2 - 2*a", 5),
    ];
    check_programs(
        count() / 3,
        Subject {
            fields: fields
                .map(|(text, choices)| (extensions::field(2, text), choices))
                .into(),
            short_number: |field, rng| extensions::short_number(field, 6, rng),
            recorded: recorded_in_extension,
            plain: plain_in_extension,
        },
    );
}

fn check_programs<F: InexactField>(count: usize, subject: Subject<F>) {
    let Subject {
        fields,
        short_number,
        recorded,
        plain,
    } = subject;
    let mut rng = random(6);
    let (mut proved, mut optimal, mut beyond_intervals, mut false_first_orders) = (0, 0, 0, 0);
    for (field, choices) in fields.iter().cycle().take(count) {
        let inputs = [(); 2].map(|()| short_number(field, &mut rng));
        let program = program(inputs.len(), &mut rng);
        let case = format!("{program:?} on {inputs:?} in {field:?}");
        let Ok(found) = Tracker::new(field).track(|x| recorded(&program, x), &inputs) else {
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
        let on_lifts = lifts(field, &inputs, *choices)
            .into_iter()
            .map(|lift| plain(&program, &lift));
        let lifts: Vec<_> = match on_lifts.collect() {
            // A power 0 has made an exact number, of which a plain run takes no root.
            Err(Error::Invalid(_)) => continue,
            lifts => lifts.expect(&case),
        };
        check_claims(field, &found, &lifts, &case);
        let has_exact_input = inputs.iter().any(|x| field.absolute_precision(x).is_none());
        if let (Some(interval), false) = (&found.interval, has_exact_input) {
            assert_eq!(plain(&program, &inputs).as_ref(), Ok(interval), "{case}");
        }
        proved += 1;
        optimal += usize::from(found.is_optimal);
        beyond_intervals += usize::from(found.interval.as_ref() != Some(outputs));
        let is_refuted =
            |values: &Vec<F::Element>| !agree(field, &found.first_order[1], &values[1]);
        false_first_orders += usize::from(lifts.iter().any(is_refuted));
    }
    let counts = [proved, optimal, beyond_intervals, false_first_orders];
    assert!(proved > count / 4 && optimal > count / 10, "{counts:?}");
    assert!(
        beyond_intervals > count / 20 && false_first_orders > count / 100,
        "{counts:?}"
    );
}
