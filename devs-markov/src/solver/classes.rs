//! The closed classes of a chain, by Tarjan's search for strongly connected components.

use super::matrix::Matrix;

/// The class of a state that is left for ever.
pub(crate) const TRANSIENT: u32 = u32::MAX;

const UNSEEN: u32 = u32::MAX;

/// The closed class of each state, or [`TRANSIENT`], and the number of classes.
pub(super) fn closed_classes(matrix: &Matrix) -> (Vec<u32>, usize) {
    if is_plainly_one_class(matrix) {
        return (vec![0; matrix.len()], 1);
    }
    let components = components(matrix);
    let mut is_left = vec![false; matrix.len()];
    for (from, to, _) in matrix.entries() {
        is_left[components[from] as usize] |= components[from] != components[to];
    }
    let (mut numbers, mut count) = (vec![TRANSIENT; matrix.len()], 0);
    let class = |component: u32| {
        let number = &mut numbers[component as usize];
        if *number == TRANSIENT && !is_left[component as usize] {
            (*number, count) = (count, count + 1);
        }
        *number
    };
    let classes = components.into_iter().map(class).collect();
    (classes, count as usize)
}

/// A quick test that most chains pass, as states are numbered in the order they were found: each
/// follows from an earlier one, and leads back to the first.
fn is_plainly_one_class(matrix: &Matrix) -> bool {
    let len = matrix.len();
    len > 0
        && (1..len).all(|state| matrix.column(state).any(|(from, _)| from < state))
        && matrix.sources_by_distance(vec![false; len]).sum::<usize>() == len
}

/// The number of each state's component. The search follows transitions backwards, so that none
/// leads from a component to one of a lower number.
pub(crate) fn components(matrix: &Matrix) -> Vec<u32> {
    let len = matrix.len();
    let (mut components, mut lows) = (vec![UNSEEN; len], vec![UNSEEN; len]);
    // States that have no component yet. A state's position here serves as its number.
    let mut pending: Vec<u32> = Vec::new();
    // The state, its number, and its next transition.
    let mut path: Vec<(u32, u32, usize)> = Vec::new();
    let mut count = 0;
    for root in 0..len {
        let mut entering = (lows[root] == UNSEEN).then_some(root);
        loop {
            if let Some(state) = entering.take() {
                lows[state] = pending.len() as u32;
                path.push((state as u32, lows[state], matrix.starts[state]));
                pending.push(state as u32);
            }
            let Some((state, number, next)) = path.last_mut() else { break };
            let state = *state as usize;
            if *next == matrix.starts[state + 1] {
                if lows[state] == *number {
                    pending
                        .drain(*number as usize..)
                        .for_each(|member| components[member as usize] = count);
                    count += 1;
                }
                path.pop();
                continue;
            }
            let other = matrix.sources[*next] as usize;
            if lows[other] == UNSEEN {
                entering = Some(other);
                continue;
            }
            if components[other] == UNSEEN {
                lows[state] = lows[state].min(lows[other]);
            }
            *next += 1;
        }
    }
    components
}
