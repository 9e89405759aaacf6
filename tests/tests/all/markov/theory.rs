//! Answers that use no DEVS code.

/// A birth-death chain on `0..=last`, from the ratio of each probability to the one before.
pub fn birth_death(last: usize, ratio: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut weights = vec![1.0];
    for count in 1..=last {
        weights.push(weights[count - 1] * ratio(count as f64));
        if weights[count] > 1e100 {
            weights.iter_mut().for_each(|weight| *weight *= 1e-100);
        }
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

pub fn mean(distribution: &[f64]) -> f64 {
    distribution.iter().enumerate().map(|(count, chance)| count as f64 * chance).sum()
}

/// The mean number of machines at work, with this many repairers of rate 1.
pub fn machines_working(machines: usize, load: f64, repairers: usize) -> f64 {
    let ratio = |down: f64| (machines as f64 - down + 1.0) * load / down.min(repairers as f64);
    machines as f64 - mean(&birth_death(machines, ratio))
}

/// Erlang's loss formula.
pub fn erlang_b(servers: usize, load: f64) -> f64 {
    (1..=servers).fold(1.0, |loss, count| load * loss / (count as f64 + load * loss))
}

/// The joint distribution of two finite queues in a row, the second of which loses what it has no
/// room for, by the power method.
pub fn tandem(arrival: f64, service: [f64; 2], capacity: [usize; 2]) -> Vec<Vec<f64>> {
    let total = arrival + service[0] + service[1];
    let zeros = vec![vec![0.0; capacity[1] + 1]; capacity[0] + 1];
    let mut now = zeros.clone();
    now[0][0] = 1.0;
    for _ in 0..5000 {
        let mut next = zeros.clone();
        for (a, row) in now.iter().enumerate() {
            for (b, chance) in row.iter().enumerate() {
                next[capacity[0].min(a + 1)][b] += chance * arrival / total;
                next[a.saturating_sub(1)][capacity[1].min(b + a.min(1))] +=
                    chance * service[0] / total;
                next[a][b.saturating_sub(1)] += chance * service[1] / total;
            }
        }
        now = next;
    }
    now
}
