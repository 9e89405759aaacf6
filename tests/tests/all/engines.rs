//! Runs a test on both engines.

use devs_runtime::{Builder, Error, Model, Simulation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Composed,
    Interpreted,
}

pub const ENGINES: [Engine; 2] = [Engine::Composed, Engine::Interpreted];

impl Engine {
    pub fn build<M: Model>(self, builder: Builder<M>) -> Result<Simulation<M>, Error> {
        match self {
            Self::Composed => builder.build(),
            Self::Interpreted => builder.build_interpreted(),
        }
    }
}

/// A simulation of the model on each engine in turn, with the default options.
pub fn both<M: Model>(model: impl Fn() -> M) -> impl Iterator<Item = Simulation<M>> {
    both_from(move || Simulation::builder(model()))
}

/// A simulation on each engine in turn. A failed test's output ends with the engine's name.
pub fn both_from<M: Model>(
    builder: impl Fn() -> Builder<M>,
) -> impl Iterator<Item = Simulation<M>> {
    ENGINES.into_iter().map(move |engine| {
        println!("on {engine:?}");
        engine.build(builder()).unwrap()
    })
}

/// The model from each engine in turn, run until it is passive.
pub fn finished<M: Model>(model: impl Fn() -> M) -> impl Iterator<Item = M> {
    both(model).map(|mut sim| {
        sim.run().unwrap();
        sim.into_model()
    })
}

/// The error that ends the start or the run, which must be the same on both engines.
pub fn fault<M: Model>(builder: impl Fn() -> Builder<M>) -> Error {
    let [composed, interpreted] =
        ENGINES.map(|engine| engine.build(builder()).and_then(|mut sim| sim.run()).unwrap_err());
    assert_eq!(composed, interpreted);
    composed
}
