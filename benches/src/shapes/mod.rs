//! Wide and dense models as a user would write them, each beside a loop written for it alone.

pub mod clocked;
pub mod life;
pub mod line;
pub mod phold;

#[cfg(test)]
mod tests {
    use super::{clocked, life, line, phold};
    use crate::race::race;
    use crate::workloads::Engine;

    #[test]
    fn each_loop_gives_the_results_of_its_model() {
        for engine in [Engine::Composed, Engine::Interpreted] {
            race(1, [&|| clocked::by_hand(100, 20), &|| clocked::run(engine, 100, 20)]);
            race(1, [&|| life::by_hand(20, 10), &|| life::run(engine, 20, 10)]);
            race(1, [&|| phold::by_hand(20, 10.0), &|| phold::run(engine, 20, 10.0)]);
            race(1, [&|| line::array_by_hand(30, 200.0), &|| line::array(engine, 30, 200.0)]);
            race(1, [&|| line::named_by_hand(200.0), &|| line::named(engine, 200.0)]);
        }
    }
}
