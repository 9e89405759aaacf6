//! Where a job goes next.

use std::collections::BTreeMap;

use devs_runtime::Context;

/// Chances that add up to 1 within this much are taken to leave nothing over.
const ROUNDING: f64 = 1e-9;

/// How a [`Network`](super::Network) chooses a job's next station. Stations are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Route {
    /// To this station.
    To(usize),
    /// To station 0, 1 and so on with these chances, and with the rest out of the network.
    Chances(Vec<f64>),
    /// To the one of these stations with the fewest jobs, inside or blocked on their way to it.
    /// The first in the list wins a tie.
    ShortestQueue(Vec<usize>),
    /// Out of the network, on `done`.
    Leave,
}

/// A route in the form that is quick to follow.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Choice {
    Fixed(Option<usize>),
    /// Only the destinations that have a chance.
    Random(Vec<Option<usize>>, Vec<f64>),
    Shortest(Vec<usize>),
}

impl Choice {
    fn new(route: Route, stations: usize) -> Result<Self, String> {
        let known = |&to: &usize| match to < stations {
            true => Ok(()),
            false => Err(format!("it names station {to}, but there are {stations}, from 0")),
        };
        match route {
            Route::Leave => Ok(Self::Fixed(None)),
            Route::To(to) => known(&to).map(|()| Self::Fixed(Some(to))),
            Route::ShortestQueue(list) if list.is_empty() => Err("it lists no station".to_owned()),
            Route::ShortestQueue(list) => {
                list.iter().try_for_each(known).map(|()| Self::Shortest(list))
            }
            Route::Chances(chances) => {
                let rest = 1.0 - chances.iter().sum::<f64>();
                let are_chances = rest >= -ROUNDING && chances.iter().all(|&chance| chance >= 0.0);
                if chances.len() != stations || !are_chances {
                    return Err(format!(
                        "it needs {stations} chances of 0 or more that add up to at most 1, but \
                         has {chances:?}"
                    ));
                }
                let inside =
                    (0..stations).map(Some).zip(chances).filter(|&(_, chance)| chance > 0.0);
                let (to, chances): (Vec<_>, _) =
                    inside.chain((rest > ROUNDING).then_some((None, rest))).unzip();
                Ok(if let [only] = to[..] { Self::Fixed(only) } else { Self::Random(to, chances) })
            }
        }
    }
}

/// The routes from one place: a usual one, and others for single classes.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Routes {
    usual: Choice,
    by_class: BTreeMap<usize, Choice>,
}

impl Routes {
    pub fn all_to(station: Option<usize>) -> Self {
        Self { usual: Choice::Fixed(station), by_class: BTreeMap::new() }
    }

    pub fn set(
        &mut self,
        class: Option<usize>,
        route: Route,
        stations: usize,
    ) -> Result<(), String> {
        let choice = Choice::new(route, stations)?;
        match class {
            Some(class) => _ = self.by_class.insert(class, choice),
            None => self.usual = choice,
        }
        Ok(())
    }

    /// The next station, if any. `jobs` gives the number of jobs at a station.
    #[inline]
    pub fn choose(
        &self,
        class: usize,
        jobs: impl Fn(usize) -> usize,
        cx: &mut Context,
    ) -> Option<usize> {
        match self.by_class.get(&class).unwrap_or(&self.usual) {
            Choice::Fixed(to) => *to,
            Choice::Random(to, chances) => to[cx.choose(chances)],
            Choice::Shortest(list) => list.iter().copied().min_by_key(|&to| jobs(to)),
        }
    }
}
