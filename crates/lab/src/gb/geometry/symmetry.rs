//! Permutations of the variables, as users write them.

use itertools::Itertools;

use crate::Result;
use crate::error::{Context, bail, ensure};

fn items(list: &str) -> Vec<&str> {
    list.split([',', ' '])
        .filter(|item| !item.is_empty())
        .collect()
}

/// The position of the image of each variable, from the images `y,z,x` or the cycles `(x,y,z)`.
///
/// Numbers stand for the variables, from 1. If 0 occurs they count from 0 and are images, as in gfan's `(1,2,0)`.
pub(super) fn parse(text: &str, variables: &[String]) -> Result<Vec<usize>> {
    let lists: Vec<Vec<&str>> = text
        .split(['(', ')', '[', ']'])
        .map(items)
        .filter(|list| !list.is_empty())
        .collect();
    let has_zero = lists.iter().flatten().contains(&"0");
    let first = usize::from(!has_zero);
    let position = |item: &&str| {
        let by_number = item
            .parse()
            .ok()
            .and_then(|number: usize| number.checked_sub(first));
        let found = variables.iter().position(|name| name == item).or(by_number);
        found
            .filter(|&position| position < variables.len())
            .with_context(|| {
                format!(
                    "{item:.40} is none of the variables {}",
                    variables.join(", ")
                )
            })
    };
    let lists: Vec<Vec<usize>> = lists
        .iter()
        .map(|list| list.iter().map(position).collect())
        .try_collect()?;
    if let Some(&repeated) = lists.iter().flatten().duplicates().next() {
        bail!("{} occurs twice", variables[repeated]);
    }
    if has_zero || !text.contains('(') {
        let images = lists.concat();
        ensure!(
            images.len() == variables.len(),
            "it has {} images for {} variables; a cycle needs parentheses",
            images.len(),
            variables.len()
        );
        return Ok(images);
    }
    let mut images: Vec<usize> = (0..variables.len()).collect();
    for cycle in &lists {
        for (&from, &to) in cycle.iter().circular_tuple_windows() {
            images[from] = to;
        }
    }
    Ok(images)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn images_and_cycles_are_read() {
        let variables = ["x", "y", "z", "u"].map(String::from);
        for text in [
            "y,z,x,u",
            "2,3,1,4",
            "[1, 2, 0, 3]",
            "(1,2,0,3)",
            "(x y z)",
            "(1,2,3)(4)",
        ] {
            assert_eq!(parse(text, &variables).unwrap(), [1, 2, 0, 3], "{text}");
        }
        for (text, cause) in [
            ("y,x", "2 images for 4"),
            ("(x,y)(y,z)", "y occurs twice"),
            ("(x,5)", "5 is none"),
            ("", "0 images"),
        ] {
            let error = parse(text, &variables).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
