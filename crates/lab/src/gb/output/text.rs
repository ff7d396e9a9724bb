//! Our own format: a header of comments, and a list. The whole reads back in.

use sweep::decimal;

use super::residue_field;
use crate::explanation;
use crate::gb::{Answer, Losses};

pub fn render(answer: &Answer) -> String {
    let polynomials = answer.polynomials();
    let comments: String = header(answer)
        .iter()
        .map(|line| format!("# {line}\n"))
        .collect();
    let losses = answer.losses.map(|Losses { precision, coefficients, mean, greatest }| {
        format!(
            "\n# losses from precision {precision}: mean {}, greatest {greatest}, over {coefficients} coefficients",
            decimal(mean, 2)
        )
    });
    let size = polynomials.len();
    let list = polynomials.join(",\n ");
    let text = format!(
        "{comments}# {} basis of size {size}:\n[{list}]{}\n{}",
        answer.basis_kind,
        losses.unwrap_or_default(),
        explained(answer, "#")
    );
    text.trim_end().to_owned()
}

/// The explanation as lines of comment, if there is one.
pub fn explained(answer: &Answer, mark: &str) -> String {
    let text = answer
        .explanation
        .as_ref()
        .map(explanation::text)
        .unwrap_or_default();
    text.lines()
        .map(|line| format!("{mark} {line}\n"))
        .collect()
}

/// All that is said of the basis, a line each.
pub fn header(answer: &Answer) -> Vec<String> {
    let field = answer.field_name();
    let weight = answer.weight().join(",");
    let report = answer.report();
    let mut lines = vec![
        format!("variables: {}", answer.variables().join(", ")),
        format!(
            "field: {field}; weight: {weight} ({} convention); ties: {}",
            answer.convention, answer.order
        ),
        format!("status: {} ({})", answer.verdict(), answer.notes[0]),
    ];
    lines.extend(
        answer.notes[1..]
            .iter()
            .map(|note| format!("note: {}", note.replace('\n', " "))),
    );
    lines.push(format!(
        "input format: {}; route: {}",
        answer.input_format,
        answer.route_taken()
    ));
    if let Some(largest) = report.matrices.iter().max_by_key(|m| m.rows * m.columns) {
        let rest = match report.primes {
            0 => format!(
                "elements added by completion: {}",
                report.completion_elements
            ),
            primes => format!("primes: {primes}"),
        };
        let count = report.matrices.len();
        let rows = largest.rows;
        let columns = largest.columns;
        let zeros = report.zero_rows;
        lines.push(format!(
            "matrices: {count}, up to {rows} x {columns}; zero rows: {zeros}; {rest}"
        ));
    }
    if let Some(series) = &answer.hilbert {
        let dimension = match series.dimension() {
            Some(dimension) if answer.is_affine => format!("{dimension} (of the affine variety)"),
            Some(dimension) => format!("{dimension} (projective {})", dimension as i64 - 1),
            None => "none (the ideal is the whole ring)".into(),
        };
        lines.push(format!("Hilbert series: {series}"));
        lines.push(format!("dimension: {dimension}"));
        lines.push(format!("degree: {}", series.degree()));
    }
    if let Some(ideal) = &answer.initial_ideal {
        lines.push(format!(
            "initial ideal over {}: [{}]",
            residue_field(ideal),
            ideal.to_strings().join(", ")
        ));
    }
    if let Some(inside) = answer.in_tropical_variety {
        lines.push(format!(
            "the weight lies in the tropical variety: {}",
            if inside { "yes" } else { "no" }
        ));
    }
    lines
}
