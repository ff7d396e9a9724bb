//! `precision_models.jsonl` has optimal precisions from exact derivatives, checked by finite differences.

use padic::{Error, Matrix, Padic, Polynomial, Qp, Recorded, ValuedField, track};
use serde_json::Value;

pub fn somos(start: &[Recorded], n: usize) -> Vec<Recorded> {
    let mut u = start.to_vec();
    for k in 4..=n {
        u.push((&u[k - 1] * &u[k - 3] + &u[k - 2] * &u[k - 2]) / &u[k - 4]);
    }
    u.split_off(n - 3)
}

fn task(case: &Value, x: &[Recorded]) -> Result<Vec<Recorded>, Error> {
    let field = x[0].field();
    let size = x.len().isqrt();
    let matrix = Matrix::from_fn(field, size, size, |i, j| x[i * size + j].clone());
    let monic = |lower: &[Recorded]| Polynomial::new(field, [lower, &[field.one()]].concat());
    let (a, b) = x.split_at(case["a"].as_array().map_or(0, Vec::len));
    Ok(match case["task"].as_str().unwrap() {
        "determinant" => vec![matrix.determinant()?],
        "inverse" => matrix.inverse()?.into_entries(),
        "charpoly" => matrix.characteristic_polynomial()?.coefficients()[..size].to_vec(),
        "lu" => {
            let factors = matrix.lu()?;
            let lower = (0..size).flat_map(|i| &factors.lower.rows()[i][..i]);
            let upper = (0..size).flat_map(|i| &factors.upper.rows()[i][i..]);
            lower.chain(upper).cloned().collect()
        }
        "resultant" => vec![monic(a)?.resultant(&monic(b)?)?],
        "bezout" => {
            let (u, v) = monic(a)?.bezout(&monic(b)?)?;
            [u.coefficients(), v.coefficients()].concat()
        }
        _ => somos(x, case["n"].as_u64().unwrap() as usize),
    })
}

fn texts(value: &Value) -> Vec<&str> {
    match value {
        Value::Array(items) => items.iter().flat_map(texts).collect(),
        _ => value.as_str().into_iter().collect(),
    }
}

#[test]
fn every_model_has_its_known_precision_with_a_proof() {
    let lines = include_str!("../data/precision_models.jsonl").lines();
    assert_eq!(lines.clone().count(), 42);
    for case in lines.map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let name = &case["name"];
        let field = Qp::new(case["p"].as_u64().unwrap()).unwrap();
        let read = |text: &str, precision: &Value| {
            field
                .parse(text)
                .unwrap()
                .truncate(precision.as_i64().unwrap())
                .unwrap()
        };
        let given = ["matrix", "a", "b", "start"]
            .into_iter()
            .flat_map(|key| texts(&case[key]));
        let inputs = Vec::from_iter(given.map(|text| read(text, &case["precision"])));
        let outputs = case["outputs"].as_array().unwrap().iter();
        let expected: Vec<Padic> = outputs
            .map(|y| read(y["value"].as_str().unwrap(), &y["precision"]))
            .collect();

        let found = track(|x| task(&case, x), &inputs).unwrap();
        assert_eq!(found.first_order, expected, "{name}");
        assert_eq!(found.outputs, Some(expected), "{name}");
        assert!(found.is_optimal, "{name}");
        assert_eq!(
            found.diffused_digits().unwrap(),
            case["diffused_digits"].as_i64(),
            "{name}"
        );

        let explanation = found.explain(None).unwrap();
        let digits: i64 = explanation.steps.iter().map(|step| step.digits).sum();
        assert_eq!(digits, explanation.loss, "{name}");
        if let Some(interval) = found.interval {
            let least = interval
                .iter()
                .filter_map(Padic::absolute_precision)
                .min()
                .unwrap();
            assert_eq!(
                digits,
                case["precision"].as_i64().unwrap() - least,
                "{name}"
            );
        }
    }
}
