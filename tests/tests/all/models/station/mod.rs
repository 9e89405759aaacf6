//! The station and networks of stations.

mod chains;
mod network_ties;
mod networks;
mod refusals;
mod theory;
mod ties;
mod tools;

use devs_models::prelude::*;
use serde::{Deserialize, Serialize};

/// A station with a Poisson stream of each class.
#[coupled(couplings(doors[..].job -> desk.job))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Open {
    doors: Vec<Arrivals>,
    desk: Station,
}

fn open(rates: &[f64], desk: Station) -> Open {
    let door = |(class, &rate)| Arrivals::poisson(rate).class(class);
    Open { doors: rates.iter().enumerate().map(door).collect(), desk }
}

#[coupled(couplings(door.job -> net.job))]
#[derive(Clone, Debug, Serialize, Deserialize)]
struct OpenNetwork {
    door: Arrivals,
    net: Network,
}

fn exponential(rate: f64) -> Station {
    Station::new(Exponential::new(rate))
}

/// The probabilities of 0 to `most` jobs, from the rates of coming and going with n jobs.
fn birth_death(most: usize, up: impl Fn(f64) -> f64, down: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut weights = vec![1.0];
    for n in 0..most {
        weights.push(weights[n] * up(n as f64) / down(n as f64 + 1.0));
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

fn mean_of(probabilities: &[f64], value: impl Fn(f64) -> f64) -> f64 {
    probabilities.iter().enumerate().map(|(n, p)| p * value(n as f64)).sum()
}
