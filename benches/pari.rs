//! Products and determinants beside PARI's, in one run. PARI is timed if `gp` is installed.

use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use f5::padic::{Matrix, Padic, Qp};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const ROUNDS: usize = 5;

/// The nanoseconds of one call, in the best round.
fn ours<T>(calls: u32, work: impl Fn() -> T) -> f64 {
    let round = |_| {
        let start = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        start.elapsed().as_secs_f64() * 1e9 / f64::from(calls)
    };
    (0..ROUNDS).map(round).fold(f64::INFINITY, f64::min)
}

/// The same for an expression in x and y, less the time of gp's own loop.
fn pari(calls: u32, x: &str, y: &str, expression: &str) -> Option<f64> {
    let time = |body: &str| {
        format!(
            "vecmin(vector({ROUNDS}, k, my(t = getabstime()); for(i = 1, {calls}, {body}); getabstime() - t))"
        )
    };
    let script = format!(
        "my(x = {x}, y = {y}); print({} - {})\n",
        time(expression),
        time("x")
    );
    let mut gp = Command::new("gp")
        .args(["-q", "-f"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    gp.stdin.take()?.write_all(script.as_bytes()).ok()?;
    let printed = String::from_utf8(gp.wait_with_output().ok()?.stdout).ok()?;
    Some(printed.trim().parse::<f64>().ok()? * 1e6 / f64::from(calls))
}

fn report(work: &str, prime: u64, ours: f64, pari: Option<f64>) {
    let pari = pari.map_or("-".into(), |time| format!("{time:.0} ns"));
    println!("{work:<26} p = {prime:<6} {ours:>9.0} ns   PARI {pari:>12}");
}

fn main() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let text = |x: &Padic| x.terse().to_string();
    for prime in [2, 7, 101, 65519] {
        let field = Qp::new(prime).unwrap();
        for (digits, calls) in [(20, 1_000_000), (1000, 10_000)] {
            let [x, y] = [(); 2].map(|()| field.haar(&mut rng, digits - 1).unwrap() * prime + 1);
            let peer = pari(calls, &text(&x), &text(&y), "x * y");
            report(
                &format!("product at {digits} digits"),
                prime,
                ours(calls, || black_box(&x) * &y),
                peer,
            );
        }
        let matrix = Matrix::from_fn(&field, 20, 20, |_, _| field.haar(&mut rng, 20).unwrap());
        let rows = matrix
            .rows()
            .iter()
            .map(|row| Vec::from_iter(row.iter().map(text)).join(","));
        let peer = pari(
            200,
            &format!("[{}]", Vec::from_iter(rows).join(";")),
            "0",
            "matdet(x)",
        );
        report(
            "20 x 20 determinant",
            prime,
            ours(200, || matrix.determinant()),
            peer,
        );
    }
}
