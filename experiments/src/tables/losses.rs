//! The tables of a sweep.

use itertools::iproduct;
use lab::statistics::{Estimate, Pool, Selection, Statistics, decimal, published};

use super::{Table, Tables};

fn row(first: String, rest: impl IntoIterator<Item = String>) -> Vec<String> {
    [first].into_iter().chain(rest).collect()
}

fn with_failures(text: Option<String>, pool: &Pool, variant: usize) -> String {
    let text = text.unwrap_or("-".into());
    if pool.failed(variant) == 0 { text } else { format!("{text} [{} failed]", pool.failed(variant)) }
}

/// The paper's layout: a table a weight, a row a prime, and `(mean, max)` for each Macaulay bound.
pub fn losses(statistics: &Statistics, selection: &Selection, beside_paper: bool) -> Tables {
    let plan = statistics.plan();
    let table = |(&variant, &weight): (&usize, &usize)| {
        let corner = if plan.variant_count() > 1 {
            format!("{}, {}", plan.variant_label(variant), plan.weight_label(weight))
        } else {
            plan.weight_label(weight)
        };
        let mut rows = vec![row(corner, selection.bounds.iter().map(|bound| format!("D = {bound}")))];
        for &prime in &selection.primes {
            let pools = || selection.bounds.iter().map(|&bound| (bound, statistics.pool(weight, prime, &[bound])));
            let pair = |pool: &Pool| {
                Some(format!("({}, {})", decimal(pool.mean(variant)?.value, 2), pool.losses(variant).max()?))
            };
            rows.push(row(
                plan.prime_label(prime),
                pools().map(|(_, pool)| with_failures(pair(&pool), &pool, variant)),
            ));
            let paper = |(bound, pool): (u32, Pool)| {
                let cell = published::loss(plan, weight, prime, bound)?;
                let differs = pool.mean(variant).is_some_and(|mean| cell.differs_from(mean, plan.trials()));
                Some(format!("{}({:.1}, {})", if differs { "*" } else { "" }, cell.mean_loss, cell.max_loss))
            };
            rows.extend(
                beside_paper.then(|| row("  paper".into(), pools().map(|cell| paper(cell).unwrap_or_default()))),
            );
        }
        Table { rows }
    };
    let mut caption = format!(
        "Loss in precision as (mean, max) on the {} basis, {} trials for each tuple of degrees.",
        plan.basis(),
        plan.trials()
    );
    if beside_paper {
        caption += "\nA * marks a published mean that differs from ours by more than sampling noise.";
    }
    Tables { caption, tables: iproduct!(&selection.variants, &selection.weights).map(table).collect() }
}

/// The variants side by side, by weight, prime and Macaulay bound.
pub fn comparison(statistics: &Statistics, selection: &Selection) -> Tables {
    let (plan, variants) = (statistics.plan(), &selection.variants);
    let interval = |estimate: Option<Estimate>| {
        estimate.map(|e| decimal(e.value, 2) + &e.margin().map(|margin| format!(" ± {margin:.2}")).unwrap_or_default())
    };
    let table = |&weight: &usize| {
        let difference = variants
            .get(1)
            .map(|&second| format!("{} minus {}", plan.variant_label(variants[0]), plan.variant_label(second)));
        let mut rows = vec![row(
            plan.weight_label(weight),
            ["D".to_owned()].into_iter().chain(variants.iter().map(|&v| plan.variant_label(v))).chain(difference),
        )];
        for &prime in &selection.primes {
            let each = selection.bounds.iter().map(|bound| (bound.to_string(), std::slice::from_ref(bound)));
            for (label, bounds) in
                each.chain((selection.bounds.len() > 1).then(|| ("all".to_owned(), &selection.bounds[..])))
            {
                let pool = statistics.pool(weight, prime, bounds);
                let means = variants.iter().map(|&variant| with_failures(interval(pool.mean(variant)), &pool, variant));
                let difference =
                    variants.get(1).map(|&second| interval(pool.difference(variants[0], second)).unwrap_or("-".into()));
                rows.push(row(plan.prime_label(prime), [label].into_iter().chain(means).chain(difference)));
            }
        }
        Table { rows }
    };
    let caption = format!(
        "Mean loss in precision on the {} basis with 95% confidence intervals, on the same {} systems for each tuple of degrees. The difference is paired.",
        plan.basis(),
        plan.trials()
    );
    Tables { caption, tables: selection.weights.iter().map(table).collect() }
}
