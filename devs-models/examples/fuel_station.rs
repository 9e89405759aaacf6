//! Cars share the pumps and one tank, which a truck refills when it is found low. Time is in
//! seconds, and a car's data is the litres that it needs.
//!
//! ```text
//! cars --> pumps --> tank --> pumping --> exit
//!            ^------------------'
//! ```

use devs_lab::prelude::*;
use devs_models::prelude::*;

type Car = Job<f64>;

#[derive(Parameters)]
struct Plan {
    /// Pumps at the station.
    #[param(default = 2, min = 1)]
    pumps: usize,
    /// The time from calling the truck until it has filled the tank.
    #[param(default = 300.0, min = 0)]
    delivery: Time,
}

#[coupled(couplings(
    cars.job -> pumps.seize,
    pumps.granted(&car) -> tank.take((car.data, car)),
    tank.served -> pumping.job,
    pumping.done -> pumps.release(()),
    pumping.done -> exit.job,
    // The checks pause while the truck is on its way.
    checks.tick -> tank.check,
    tank.level(&litres) -> truck.job(()) if litres < 50.0,
    tank.level(&litres) -> checks.stop(()) if litres < 50.0,
    truck.done -> tank.fill,
    truck.done -> checks.start,
))]
struct Forecourt {
    cars: Arrivals<f64>,
    pumps: Resource<Car>,
    tank: Stock<Car>,
    pumping: Station<Car>,
    exit: Transducer<Car>,
    checks: Clock,
    truck: Delay<(), Time>,
}

fn forecourt(plan: &Plan) -> Forecourt {
    Forecourt {
        cars: Arrivals::new(WholeNumbers::new(30, 300)).sizes(WholeNumbers::new(25, 45)),
        pumps: Resource::new(plan.pumps),
        tank: Stock::full(200.0),
        pumping: Station::from_job(|car: &Car, _| car.data / 2.0).servers(plan.pumps),
        exit: Transducer::new(),
        checks: Clock::every(10.0).first_at(0.25),
        truck: Delay::new(plan.delivery),
    }
}

fn main() -> ExitCode {
    Study::new("fuel-station", 200_000.0, forecourt)
        .replications(100)
        .metric("stay", "Mean time of a car at the station.", |run| run.exit.sojourn.mean())
        .metric("cars", "Cars that have left.", |run| run.exit.sojourn.count() as f64)
        .metric("trucks", "Trucks that have come.", |run| run.truck.served() as f64)
        .main()
}
