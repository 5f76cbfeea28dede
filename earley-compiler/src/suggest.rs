//! "Did you mean".

/// Longer names are not compared, which bounds the cost of one comparison.
const LONGEST: usize = 64;

/// The candidate that `wrong` is most likely a slip for, if any is close. Case does not count,
/// and `-` is as good as `_`.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if wrong.len() > LONGEST {
        return None;
    }
    let most = wrong.len().div_ceil(4).min(wrong.len().saturating_sub(1));
    let wrong = fold(wrong);
    (candidates.into_iter())
        .filter(|candidate| candidate.len().abs_diff(wrong.len()) <= most)
        .map(|candidate| (distance(&wrong, &fold(candidate)), candidate))
        .filter(|&(distance, _)| distance <= most)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn fold(name: &str) -> Vec<u8> {
    name.to_ascii_lowercase().replace('_', "-").into_bytes()
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    let (mut above, mut above_that) = (row.clone(), row.clone());
    for i in 0..a.len() {
        core::mem::swap(&mut above_that, &mut above);
        core::mem::swap(&mut above, &mut row);
        row[0] = i + 1;
        for j in 0..b.len() {
            let replaced = above[j] + usize::from(a[i] != b[j]);
            row[j + 1] = replaced.min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(above_that[j - 1] + 1);
            }
        }
    }
    row[b.len()]
}
