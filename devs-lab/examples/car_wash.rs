//! The model of the manual's tutorial: from one atomic model to an experiment.
//!
//! ```text
//! road.car --> bays[0].car    bays[..].clean --> clean
//!          `-> bays[1].car
//!              ..
//! ```

use devs_lab::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Car {
    bay: usize,
}

#[atomic(inputs(car: Car), outputs(clean: Car))]
#[derive(Clone, Debug, Default)]
struct Bay {
    wash_time: Time,
    car: Option<Car>,
    timer: Timer,
    washed: u32,
}

#[atomic]
impl Atomic for Bay {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.clean.extend(self.car);
    }

    fn internal(&mut self, _: &mut Context) {
        self.car = None;
        self.washed += 1;
        self.timer.passivate();
    }

    fn external(&mut self, elapsed: Time, x: Inputs<Self>, _: &mut Context) {
        self.timer.resume(elapsed);
        for car in x.car {
            if self.car.is_none() {
                self.car = Some(car);
                self.timer.hold(self.wash_time);
            }
        }
    }

    fn reset_statistics(&mut self, _: Time) {
        self.washed = 0;
    }
}

#[test]
fn a_busy_bay_turns_cars_away() -> Result<(), devs_runtime::Error> {
    let mut bench = devs_runtime::TestBench::new(Bay { wash_time: 5.0, ..Bay::default() })?;
    let car = Car { bay: 0 };
    for time in [1.0, 4.0, 7.0] {
        bench.input(time, |x| x.car.send(car))?;
    }
    bench.run()?;
    assert_eq!(bench.sent(|y| &y.clean), [(6.0, car), (12.0, car)]);
    Ok(())
}

#[atomic(outputs(car: Car))]
#[derive(Debug)]
struct Road {
    rate: f64,
    appeal: Vec<f64>,
    next: Car,
    wait: Time,
}

#[atomic]
impl Atomic for Road {
    fn init(&mut self, cx: &mut Context) {
        self.internal(cx);
    }

    fn time_advance(&self) -> Time {
        self.wait
    }

    fn output(&self, y: &mut Outputs<Self>) {
        y.car.send(self.next);
    }

    fn internal(&mut self, cx: &mut Context) {
        self.wait = cx.exponential(self.rate);
        self.next = Car { bay: cx.choose(&self.appeal) };
    }
}

#[coupled(
    outputs(clean: Car),
    couplings(
        road.car(car) -> bays[car.bay].car,
        bays[..].clean -> clean,
    ),
)]
struct CarWash {
    road: Road,
    bays: Vec<Bay>,
}

impl CarWash {
    fn new(bays: usize, rate: f64, wash_time: Time) -> Self {
        Self {
            road: Road { rate, appeal: vec![1.0; bays], next: Car { bay: 0 }, wait: NEVER },
            bays: vec![Bay { wash_time, ..Bay::default() }; bays],
        }
    }

    fn washed(&self) -> f64 {
        self.bays.iter().map(|bay| f64::from(bay.washed)).sum()
    }
}

#[test]
fn two_bays_wash_half_of_the_cars() -> Result<(), devs_runtime::Error> {
    let mut sim = Simulation::builder(CarWash::new(2, 0.4, 5.0)).seed(7).build()?;
    sim.run_until(100_000.0)?;
    let per_minute = sim.model().washed() / sim.now();
    assert!((per_minute - 0.2).abs() < 0.003);
    Ok(())
}

#[derive(Parameters)]
struct Plan {
    /// Bays side by side.
    #[param(default = 2, min = 1)]
    bays: usize,
    /// Cars per minute on the road.
    #[param(default = 0.4, min = 0)]
    rate: f64,
    /// Minutes for one wash.
    #[param(default = 5.0, min = 0)]
    wash_time: Time,
}

fn main() -> ExitCode {
    Study::new("car-wash", 10_000.0, |p: &Plan| CarWash::new(p.bays, p.rate, p.wash_time))
        .components(|p| p.bays as f64)
        .metric("washed", "Cars washed per minute.", |run| run.washed() / run.duration())
        .exact("washed", |p| p.rate / (1.0 + p.rate * p.wash_time / p.bays as f64))
        .main()
}
