//! The row kernels, whole trials, and the modular route.

use std::hint::black_box;

use criterion::{BatchSize, Criterion, Throughput};
use f5::padic::Qp;
use f5::{
    Algorithm, InexactField, Laurent, Monomial, Options, Polynomial, PrimeField, Rationals, Ring,
    TermOrder, TieBreak, WordQp,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const ROW: usize = 1024;

/// Haar-random elements at the precision that fills one word.
fn elements<F: InexactField>(field: &F) -> impl Iterator<Item = F::Element> {
    let digits = Qp::new(field.residue_characteristic()).unwrap();
    let precision = WordQp::<1>::new(&digits).unwrap().digits();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    std::iter::repeat_with(move || {
        field.expansion(
            &digits.haar_residue(&mut rng, precision).unwrap(),
            precision,
        )
    })
}

fn row_kernel<F: InexactField>(criterion: &mut Criterion, name: &str, field: &F) {
    let mut random = elements(field);
    let [row, values] = [(); 2].map(|()| random.by_ref().take(ROW).collect::<Vec<_>>());
    let columns: Vec<u32> = (0..ROW as u32).collect();
    let mut group = criterion.benchmark_group("row");
    group
        .throughput(Throughput::Elements(ROW as u64))
        .bench_function(name, |bencher| {
            let run = |(row, factor): &mut (Vec<_>, _)| {
                field.add_multiple(row, factor, &columns, &values)
            };
            bencher.iter_batched_ref(
                || (row.clone(), random.next().unwrap()),
                run,
                BatchSize::SmallInput,
            );
        });
}

/// Three cubics at w = (1, -3, 2), the middle of the paper's grid.
fn trials<F: InexactField>(criterion: &mut Criterion, name: &str, field: &F) {
    let ring = Ring::new(
        field.clone(),
        ["x", "y", "z"],
        TermOrder::new([1, -3, 2], TieBreak::Grevlex).unwrap(),
    )
    .unwrap();
    let mut random = elements(field);
    let mut system = || {
        [(); 3].map(|()| {
            ring.polynomial(Monomial::all(3, 3).zip(&mut random))
                .unwrap()
        })
    };
    let mut group = criterion.benchmark_group(format!("trial/{name}"));
    for algorithm in [Algorithm::F5, Algorithm::MatrixF5, Algorithm::F4] {
        let options = Options::default().algorithm(algorithm);
        group.bench_function(format!("{algorithm:?}"), |bencher| {
            bencher.iter_batched_ref(
                &mut system,
                |system| ring.groebner_basis(system, &options),
                BatchSize::SmallInput,
            );
        });
    }
    group.bench_function("optimal", |bencher| {
        let run = |system: &mut [Polynomial<_>; 3]| {
            ring.groebner_basis(system, &Options::default())?
                .optimal_precisions(system)
        };
        bencher.iter_batched_ref(&mut system, run, BatchSize::SmallInput);
    });
}

/// What `gb --field Qp` does under each kind of tracking, on the paper's grid at N = 80: 80 systems.
fn tracking(criterion: &mut Criterion) {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut grid = Vec::new();
    let triples = || (2..5).flat_map(|a| (a..5).flat_map(move |b| (b..5).map(move |c| [a, b, c])));
    for weight in [[0, 0, 0], [1, -3, 2]] {
        for p in [2, 3, 101, 65519] {
            let order = TermOrder::new(weight, TieBreak::Grevlex).unwrap();
            let ring = Ring::new(Qp::new(p).unwrap(), ["x", "y", "z"], order).unwrap();
            let mut form = |d| {
                ring.polynomial(
                    Monomial::all(3, d).map(|m| (m, ring.field().haar(&mut rng, 80).unwrap())),
                )
                .unwrap()
            };
            grid.extend(triples().map(|degrees| (ring.clone(), degrees.map(&mut form))));
        }
    }
    let options = Options::default();
    let mut group = criterion.benchmark_group("tracking");
    group.sample_size(10).bench_function("interval", |bencher| {
        bencher.iter(|| {
            grid.iter()
                .map(|(ring, system)| {
                    ring.groebner_basis(system, &options)
                        .unwrap()
                        .reduced()
                        .unwrap()
                })
                .collect::<Vec<_>>()
        });
    });
    group.bench_function("optimal", |bencher| {
        bencher.iter(|| {
            grid.iter()
                .map(|(ring, system)| ring.optimal_basis(system, &options).unwrap())
                .collect::<Vec<_>>()
        });
    });
}

/// These spend their time in the vector kernels modulo a prime, and in reconstruction.
fn modular(criterion: &mut Criterion) {
    for line in include_str!("../crates/f5/tests/data/benchmarks.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let list = |key: &str| serde_json::from_value::<Vec<String>>(case[key].clone()).unwrap();
        if let Some(name @ ("katsura-7-p2" | "cyclic-6-p2")) = case["name"].as_str() {
            let ring = Ring::new(
                Rationals::p_adic(2).unwrap(),
                list("variables"),
                TermOrder::grevlex(list("variables").len()),
            )
            .unwrap();
            let system = ring.parse(&list("system").join(",")).unwrap();
            criterion.bench_function(&format!("modular/{name}"), |bencher| {
                bencher.iter(|| {
                    ring.modular_basis(black_box(&system), &Options::default())
                        .unwrap()
                })
            });
        }
    }
}

/// Each tuned kernel, beside the common code that it stands in for.
fn kernels_apart(criterion: &mut Criterion) {
    let comparisons = [
        ("echelon/dense", f5::bench::dense_echelon(400)),
        ("echelon/macaulay", f5::bench::macaulay_echelon(24)),
        ("univariate", f5::bench::univariate_product(256, 1000)),
    ];
    for (name, jobs) in comparisons {
        let mut group = criterion.benchmark_group(name);
        let expected = jobs[0].1();
        for (kernel, job) in jobs {
            assert_eq!(job(), expected, "{name}/{kernel}");
            group
                .sample_size(10)
                .bench_function(kernel, |bencher| bencher.iter(&job));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for p in [2, 3, 65519] {
        let big = Qp::new(p).unwrap();
        let word = WordQp::<1>::new(&big).unwrap();
        row_kernel(&mut criterion, &format!("word/{p}"), &word);
        row_kernel(
            &mut criterion,
            &format!("two-words/{p}"),
            &WordQp::<2>::new(&big).unwrap(),
        );
        row_kernel(&mut criterion, &format!("big/{p}"), &big);
        row_kernel(
            &mut criterion,
            &format!("series/{p}"),
            &Laurent::new(PrimeField::new(p).unwrap(), "t", 1).unwrap(),
        );
        trials(&mut criterion, &format!("word/{p}"), &word);
        trials(&mut criterion, &format!("big/{p}"), &big);
    }
    tracking(&mut criterion);
    modular(&mut criterion);
    kernels_apart(&mut criterion);
    criterion.final_summary();
}
