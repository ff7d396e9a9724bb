//! Where each of some affine functions is the least.

use itertools::Itertools;

use crate::region::Region;
use crate::vector::{Result, Vector, difference, dot};

const MANY: usize = 32;

/// The positions of some functions, among which are all that attain the minimum somewhere on a region. The others are
/// greater throughout than one that is least at some vertex.
pub fn contenders(region: &Region, functions: &[Vector]) -> Vec<usize> {
    let least_at = |vertex: &Vector| functions.iter().min_by_key(|f| dot(f, vertex));
    let vertices = region.generators().filter(|x| x[0] > 0);
    let leaders: Vec<&Vector> = vertices.filter_map(least_at).unique().collect();
    let exceeds = |f: &Vector, leader: &Vector| {
        let is_above = |x: &Vector| dot(f, x) >= dot(leader, x) + i128::from(x[0] > 0);
        region
            .lines
            .iter()
            .all(|line| dot(f, line) == dot(leader, line))
            && region.generators().all(is_above)
    };
    let contends = |f: &Vector| !leaders.iter().any(|leader| exceeds(f, leader));
    functions.iter().positions(contends).collect()
}

/// The part of a region on which the function at this position is the first that attains the minimum of all.
/// These parts are disjoint, and cover the region.
pub fn first_least(region: &Region, functions: &[Vector], position: usize) -> Result<Region> {
    let mut part = region.clone();
    // Of many functions, those of the nearest slopes tend to give the facets, after which the others cut nothing off.
    let mut order = (0..functions.len()).collect_vec();
    if functions.len() > MANY {
        let slopes = |k: usize| functions[k].iter().zip(&functions[position]).skip(1);
        order.sort_by_cached_key(|&k| slopes(k).map(|(a, b)| a.abs_diff(*b)).sum::<u64>());
    }
    for k in order {
        let excess = difference(&functions[k], &functions[position])?;
        if part.satisfies(&excess) && !part.touches(&excess) {
            continue;
        }
        if k < position {
            part.require_positive(&excess)?;
        } else {
            part.require(&excess)?;
        }
        if part.is_empty() {
            break;
        }
    }
    Ok(part)
}

/// The points of that part at which a second function attains the minimum too, as disjoint regions.
pub fn ties(mut part: Region, functions: &[Vector], position: usize) -> Result<Vec<Region>> {
    let mut ties = Vec::new();
    for second in &functions[position + 1..] {
        let excess = difference(second, &functions[position])?;
        if part.touches(&excess) {
            if part.is_empty() {
                break;
            }
            let mut tie = part.clone();
            tie.require_zero(&excess)?;
            if !tie.is_empty() {
                ties.push(tie);
            }
            part.require_positive(&excess)?;
        }
    }
    Ok(ties)
}
