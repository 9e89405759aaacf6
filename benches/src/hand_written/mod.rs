//! Event loops written by hand for one model each, with the draws and results of its DEVS twin.

mod csma_cd;
mod due;
mod health_care;
mod queue;
mod ring;

pub use self::csma_cd::csma_cd;
pub(crate) use self::due::Due;
pub use self::health_care::health_care;
pub use self::queue::queue;
pub use self::ring::ring;

#[cfg(test)]
mod tests {
    use devs_runtime::times::Exponential;

    use crate::race::race;
    use crate::samplers::Logarithm;
    use crate::workloads::{self, Engine, Stage};

    #[test]
    fn each_baseline_gives_the_results_of_its_model() {
        let end = 2000.0;
        for engine in [Engine::Composed, Engine::Interpreted] {
            let model = || workloads::classic_queue::<Exponential>(engine, end);
            race(1, [&|| super::queue::<Exponential>(end), &model]);
            let model = || workloads::classic_queue::<Logarithm>(engine, end);
            race(1, [&|| super::queue::<Logarithm>(end), &model]);
            race(1, [&|| super::ring(100, 20.0), &|| workloads::ring(engine, 100, 20.0)]);
        }
        race(1, [&|| super::csma_cd(4, 2.0), &|| Stage::Algorithm1.csma_cd(4, 2.0)]);
        race(1, [&|| super::health_care(300.0), &|| Stage::Algorithm1.health_care(300.0)]);
    }
}
