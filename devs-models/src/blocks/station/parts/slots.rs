//! Storage that gives each value a small number, and uses the numbers again.

use std::ops::{Index, IndexMut};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Slots<V> {
    values: Vec<Option<V>>,
    free: Vec<usize>,
}

const IN_USE: &str = "a part refers only to slots in use";

impl<V> Slots<V> {
    pub fn new() -> Self {
        Self { values: Vec::new(), free: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.values.len() - self.free.len()
    }

    #[inline]
    pub fn insert(&mut self, value: V) -> usize {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.values.push(None);
            self.values.len() - 1
        });
        self.values[slot] = Some(value);
        slot
    }

    #[inline]
    pub fn remove(&mut self, slot: usize) -> V {
        self.free.push(slot);
        self.values[slot].take().expect(IN_USE)
    }
}

impl<V> Index<usize> for Slots<V> {
    type Output = V;

    #[inline]
    fn index(&self, slot: usize) -> &V {
        self.values[slot].as_ref().expect(IN_USE)
    }
}

impl<V> IndexMut<usize> for Slots<V> {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut V {
        self.values[slot].as_mut().expect(IN_USE)
    }
}

#[test]
fn a_freed_slot_is_used_again() {
    let mut slots = Slots::new();
    assert_eq!(['a', 'b'].map(|value| slots.insert(value)), [0, 1]);
    assert_eq!((slots.remove(0), slots.len(), slots.insert('c')), ('a', 1, 0));
    assert_eq!([slots[0], slots[1]], ['c', 'b']);
}
