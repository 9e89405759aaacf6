//! The messages on one port at one instant.
//!
//! The first message is stored inline, and the slow paths take and return values, never a
//! reference to the bag. A bag on the stack with one message therefore lives in registers.

use std::fmt;
use std::iter::FusedIterator;

use crate::kernel::fault::Outcome;
use crate::message::pool::{self, Buffer};

/// The messages on one port, in the order they were sent. It has no capacity limit.
///
/// ```
/// let mut bag = devs_runtime::Bag::default();
/// bag.send("first");
/// bag.send("second");
/// assert_eq!(bag.len(), 2);
/// assert_eq!(Vec::from_iter(bag), ["first", "second"]);
/// ```
pub struct Bag<T: 'static> {
    first: Option<T>,
    /// `None` unless there are two or more messages.
    rest: Rest<T>,
}

struct Rest<T: 'static>(Option<Buffer<T>>);

impl<T> Drop for Rest<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(buffer) = self.0.take() {
            pool::give(buffer);
        }
    }
}

impl<T> Rest<T> {
    #[inline(always)]
    fn as_slice(&self) -> &[T] {
        match &self.0 {
            Some(buffer) => buffer,
            None => &[],
        }
    }

    /// Stores a buffer where `take` has just left `None`, with no code to drop the old value.
    #[inline(always)]
    fn refill(&mut self, buffer: Buffer<T>) {
        std::mem::forget(self.0.replace(buffer));
    }
}

impl<T> Bag<T> {
    /// Adds a message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn send(&mut self, message: T) {
        if self.first.is_none() {
            self.first = Some(message);
        } else if let Some(buffer) = &mut self.rest.0
            && buffer.len() < buffer.capacity()
        {
            buffer.push(message);
        } else {
            let buffer = pushed(self.rest.0.take(), message);
            self.rest.refill(buffer);
        }
    }

    /// The number of messages.
    #[inline(always)]
    pub fn len(&self) -> usize {
        usize::from(self.first.is_some()) + self.rest.as_slice().len()
    }

    /// Whether there is no message.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    /// The earliest message.
    #[inline(always)]
    pub fn first(&self) -> Option<&T> {
        self.first.as_ref()
    }

    /// The latest message.
    #[inline(always)]
    pub fn last(&self) -> Option<&T> {
        self.rest.as_slice().last().or(self.first.as_ref())
    }

    /// The messages, by reference.
    #[inline(always)]
    pub fn iter(&self) -> Messages<'_, T> {
        Messages { first: self.first.as_ref(), rest: self.rest.as_slice().iter() }
    }

    /// Moves all messages of `other` behind these.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn append(&mut self, other: &mut Self) {
        let Some(first) = other.first.take() else { return };
        self.send(first);
        if let Some(more) = other.rest.0.take() {
            let buffer = joined(self.rest.0.take(), more);
            self.rest.refill(buffer);
        }
    }

    /// Puts a copy of each message of `other` behind these.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn append_copies(&mut self, other: &Self, copy: impl Fn(&T) -> T) {
        let Some(first) = &other.first else { return };
        self.send(copy(first));
        if let Some(more) = &other.rest.0 {
            let buffer = extended(self.rest.0.take(), more, copy);
            self.rest.refill(buffer);
        }
    }

    /// Unlike a loop over `iter`, this leaves no loop behind when there is one message.
    #[inline(always)]
    pub(crate) fn try_each(&self, mut action: impl FnMut(&T) -> Outcome) -> Outcome {
        let Some(first) = &self.first else { return Ok(()) };
        action(first)?;
        for message in self.rest.as_slice() {
            action(message)?;
        }
        Ok(())
    }

    /// `try_each` by value. It leaves the bag empty.
    #[inline(always)]
    pub(crate) fn try_drain(&mut self, mut action: impl FnMut(T) -> Outcome) -> Outcome {
        let Some(first) = self.first.take() else { return Ok(()) };
        let rest = self.rest.0.take();
        action(first)?;
        if let Some(mut buffer) = rest {
            for message in buffer.drain(..) {
                action(message)?;
            }
            pool::give(buffer);
        }
        Ok(())
    }
}

#[inline(always)]
fn with_room<T>(buffer: Option<Buffer<T>>, more: usize) -> Buffer<T>
where
    T: 'static,
{
    match buffer {
        Some(buffer) if buffer.capacity() - buffer.len() >= more => buffer,
        Some(mut small) => {
            let mut large = pool::take(small.len() + more);
            large.append(&mut small);
            pool::give(small);
            large
        }
        None => pool::take(more),
    }
}

#[cold]
#[inline(never)]
fn pushed<T: 'static>(buffer: Option<Buffer<T>>, message: T) -> Buffer<T> {
    let mut buffer = with_room(buffer, 1);
    buffer.push(message);
    buffer
}

#[inline(always)]
fn joined<T: 'static>(buffer: Option<Buffer<T>>, more: Buffer<T>) -> Buffer<T> {
    #[cold]
    #[inline(never)]
    fn join<T: 'static>(buffer: Buffer<T>, mut more: Buffer<T>) -> Buffer<T> {
        let mut buffer = with_room(Some(buffer), more.len());
        buffer.append(&mut more);
        pool::give(more);
        buffer
    }
    match buffer {
        Some(buffer) => join(buffer, more),
        None => more,
    }
}

#[cold]
#[inline(never)]
fn extended<T: 'static>(
    buffer: Option<Buffer<T>>,
    more: &[T],
    copy: impl Fn(&T) -> T,
) -> Buffer<T> {
    let mut buffer = with_room(buffer, more.len());
    buffer.extend(more.iter().map(copy));
    buffer
}

impl<T> Default for Bag<T> {
    #[inline(always)]
    fn default() -> Self {
        Self { first: None, rest: Rest(None) }
    }
}

impl<T: Clone> Clone for Bag<T> {
    #[inline]
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.append_copies(self, T::clone);
        copy
    }
}

impl<T: fmt::Debug> fmt::Debug for Bag<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<T> Extend<T> for Bag<T> {
    #[inline(always)]
    fn extend<I: IntoIterator<Item = T>>(&mut self, messages: I) {
        for message in messages {
            self.send(message);
        }
    }
}

impl<'a, T> IntoIterator for &'a Bag<T> {
    type Item = &'a T;
    type IntoIter = Messages<'a, T>;

    #[inline(always)]
    fn into_iter(self) -> Messages<'a, T> {
        self.iter()
    }
}

impl<T> IntoIterator for Bag<T> {
    type Item = T;
    type IntoIter = IntoMessages<T>;

    #[inline(always)]
    fn into_iter(self) -> IntoMessages<T> {
        #[cold]
        #[inline(never)]
        fn reverse<T>(messages: &mut [T]) {
            messages.reverse();
        }
        let Self { first, mut rest } = self;
        if let Some(buffer) = &mut rest.0 {
            reverse(buffer);
        }
        IntoMessages { first, reversed: rest }
    }
}

/// The messages of a [`Bag`], by reference.
#[derive(Debug)]
pub struct Messages<'a, T> {
    first: Option<&'a T>,
    rest: std::slice::Iter<'a, T>,
}

impl<'a, T> Iterator for Messages<'a, T> {
    type Item = &'a T;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a T> {
        self.first.take().or_else(|| self.rest.next())
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::from(self.first.is_some()) + self.rest.len();
        (len, Some(len))
    }
}

impl<T> DoubleEndedIterator for Messages<'_, T> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.rest.next_back().or_else(|| self.first.take())
    }
}

impl<T> Clone for Messages<'_, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { first: self.first, rest: self.rest.clone() }
    }
}

impl<T> ExactSizeIterator for Messages<'_, T> {}
impl<T> FusedIterator for Messages<'_, T> {}

/// The messages of a [`Bag`], by value.
pub struct IntoMessages<T: 'static> {
    first: Option<T>,
    /// Popping a reversed buffer moves messages out and keeps the storage for the pool.
    reversed: Rest<T>,
}

impl<T> Iterator for IntoMessages<T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.first.take() {
            Some(first) => Some(first),
            None => self.reversed.0.as_mut()?.pop(),
        }
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::from(self.first.is_some()) + self.reversed.as_slice().len();
        (len, Some(len))
    }
}

impl<T> ExactSizeIterator for IntoMessages<T> {}
impl<T> FusedIterator for IntoMessages<T> {}

impl<T> fmt::Debug for IntoMessages<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IntoMessages").field("len", &self.len()).finish_non_exhaustive()
    }
}
