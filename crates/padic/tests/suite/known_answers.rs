//! Fixed answers: from SageMath 9.5 (`data/padic_ops.csv`), from PARI/GP 2.15, and error cases.

use num_traits::{CheckedAdd, CheckedDiv, Pow};
use padic::rug::Integer;
use padic::{Error, Padic, Qp};

#[test]
fn operations_agree_with_sage() {
    let mut reader = csv::Reader::from_reader(&include_bytes!("../data/padic_ops.csv")[..]);
    let mut count = 0;
    for row in reader.records().map(Result::unwrap) {
        let field = Qp::new(row[0].parse::<Integer>().unwrap()).unwrap();
        let read = |i: usize| {
            field
                .parse(&row[i])
                .unwrap()
                .truncate(row[i + 1].parse().unwrap())
                .unwrap()
        };
        let (a, b) = (read(2), read(4));
        let result = match &row[1] {
            "add" => a + b,
            "sub" => a - b,
            "mul" => a * b,
            _ => a / b,
        };
        assert_eq!(result, read(6), "{row:?}");
        assert_eq!(result.absolute_precision(), row[7].parse().ok(), "{row:?}");
        assert_eq!(result.valuation(), row[8].parse().ok(), "{row:?}");
        count += 1;
    }
    assert_eq!(count, 1435);
}

#[test]
fn powers_agree_with_pari() {
    for (base, exponent, expected) in [
        ("2 + O(5^2)", 5, "2 + 5 + 5^2 + O(5^3)"),
        ("10 + O(5^3)", -2, "4*5^-2 + 3*5^-1 + O(5^0)"),
        ("3 + O(2^3)", 4, "1 + 2^4 + O(2^5)"),
        ("1 + O(2)", 2, "1 + O(2^3)"),
        ("O(3^2)", 3, "O(3^6)"),
    ] {
        assert_eq!(
            base.parse::<Padic>().unwrap().pow(exponent).to_string(),
            expected
        );
    }
}

#[test]
fn both_forms_print_as_in_sage() {
    let x = Qp::new(5).unwrap().element((11, 25), 1).unwrap();
    assert_eq!(x.to_string(), "5^-2 + 2*5^-1 + O(5)");
    assert_eq!(x.terse().to_string(), "11/5^2 + O(5)");
}

#[test]
fn faults_are_typed_errors() {
    for n in [-3, 0, 1, 4, 561] {
        assert_eq!(Qp::new(n), Err(Error::NotPrime(n.into())));
    }
    let q2 = Qp::new(2).unwrap();
    let q3 = Qp::new(3).unwrap();
    assert_eq!(
        q2.one().try_add(&q3.one()),
        Err(Error::MixedPrimes(2.into(), 3.into()))
    );
    assert_eq!(q2.one().checked_add(&q3.one()), None);
    assert_eq!(q2.one().try_div(&q2.zero()), Err(Error::DivisionByZero));
    let unknown = q2.big_oh(4).unwrap();
    assert_eq!(
        q2.one().try_div(&unknown),
        Err(Error::DivisionByInexactZero {
            prime: 2.into(),
            precision: 4
        })
    );
    assert_eq!(q2.one().checked_div(&unknown), None);
    assert_eq!(q2.element(1, i64::MIN), Err(Error::OutOfRange));
    assert_eq!(
        q2.element(2, 9).unwrap().try_pow(i64::MIN),
        Err(Error::OutOfRange)
    );
    assert_eq!(q2.exact(3).try_pow(i64::MAX), Err(Error::OutOfRange));
    assert_eq!(
        q2.parse("1 + O(3^2)"),
        Err(Error::MixedPrimes(2.into(), 3.into()))
    );
    assert_eq!(q2.parse("1/0"), Err(Error::DivisionByZero));
    assert_eq!(q2.parse("2^99999999999"), Err(Error::OutOfRange));
    assert!(matches!(
        q2.parse("1 + é"),
        Err(Error::Parse { column: 5, .. })
    ));
    assert!(matches!("12".parse::<Padic>(), Err(Error::Parse { .. })));
}

#[test]
fn the_two_zeros_differ() {
    let q = Qp::new(7).unwrap();
    let x = q.element(7, 5).unwrap();
    assert!((&x * q.zero()).is_exact_zero());
    assert_eq!(&x * q.big_oh(2).unwrap(), q.big_oh(3).unwrap());
    assert_eq!(&x + q.zero(), x);
    assert_eq!(&x + q.big_oh(2).unwrap(), q.element(7, 2).unwrap());
}
