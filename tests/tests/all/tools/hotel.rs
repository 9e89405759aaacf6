//! A population of two kinds of model. Guest `n` comes at time `2n + 2`, and leaves 3 later.

use devs_runtime::prelude::*;

#[ports(outputs(bye: ()))]
pub struct Visit;

#[atomic(ports = Visit)]
#[derive(Debug)]
pub struct Guest {
    nights: Time,
}

impl Atomic for Guest {
    fn time_advance(&self) -> Time {
        self.nights
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.bye.send(());
    }
}

#[coupled(ports = Visit, couplings(first.bye -> bye))]
pub struct Couple {
    first: Guest,
}

#[one_of(ports = Visit)]
pub enum Party {
    Single(Guest),
    Couple(Couple),
}

/// Those of even number come alone.
fn party(number: u8) -> Party {
    let first = Guest { nights: 3.0 };
    if number.is_multiple_of(2) { Party::Single(first) } else { Party::Couple(Couple { first }) }
}

#[atomic(outputs(party: u8))]
#[derive(Debug)]
pub struct Door(u8);

impl Atomic for Door {
    fn time_advance(&self) -> Time {
        2.0
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.party.send(self.0);
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 += 1;
    }
}

#[coupled(couplings(door.party(&n) -> guests.join(party(n)), guests[i].bye -> guests.leave(i)))]
pub struct Hotel {
    guests: Population<Party>,
    door: Door,
}

pub fn hotel() -> Hotel {
    Hotel { guests: Population::default(), door: Door(0) }
}
