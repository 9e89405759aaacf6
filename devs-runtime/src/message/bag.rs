//! The messages on one port at one instant.
//!
//! The first message is stored inline, and the slow paths take and return values, never a
//! reference to the bag. A bag on the stack with one message therefore lives in registers.

use std::fmt;
use std::iter::FusedIterator;
use std::mem::take;

use super::pool::{Block, Drain, Rest};
use crate::kernel::fault::Outcome;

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
    rest: Rest<T>,
}

impl<T> Bag<T> {
    /// Adds a message.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn send(&mut self, message: T) {
        if self.first.is_none() {
            self.first = Some(message);
        } else if let Err(message) = self.rest.try_push(message) {
            let block = pushed(self.rest.take_block(), message);
            self.rest.refill(block);
        }
    }

    /// As `send`, for a bag that is likely to get a few messages. Their storage takes no call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn send_one_of_many(&mut self, message: T) {
        if !Rest::<T>::IS_TINY && self.first.is_some() && self.rest.is_unused() {
            self.rest.refill(Some(Block::small()));
        }
        self.send(message);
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
        if let Some(more) = other.rest.take_block() {
            let block = match self.rest.take_block() {
                Some(block) => joined(block, more),
                None => Some(more),
            };
            self.rest.refill(block);
        }
    }

    /// Puts a copy of each message of `other` behind these.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn append_copies<S>(&mut self, other: &Bag<S>, copy: impl Fn(&S) -> T) {
        let Some(first) = &other.first else { return };
        self.send(copy(first));
        if !other.rest.is_unused() {
            let block = extended(self.rest.take_block(), other.rest.as_slice(), copy);
            self.rest.refill(block);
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
        let rest = take(&mut self.rest);
        action(first)?;
        if !rest.is_unused() {
            let mut rest = Drain::new(rest);
            while let Some(message) = rest.next() {
                action(message)?;
            }
        }
        Ok(())
    }
}

/// The block with room for `more` messages. In a run that is flooded with messages, and so is about
/// to fail, it is dropped instead.
#[inline(always)]
fn with_room<T>(block: Option<Block<T>>, more: usize) -> Option<Block<T>> {
    match block {
        Some(block) if block.room() >= more => Some(block),
        Some(small) => {
            let mut large = Block::with_room(small.len().saturating_add(more))?;
            large.append(small);
            Some(large)
        }
        None => Block::with_room(more),
    }
}

#[cold]
#[inline(never)]
fn pushed<T>(block: Option<Block<T>>, message: T) -> Option<Block<T>> {
    let mut block = with_room(block, 1)?;
    block.try_push(message).ok().map(|()| block)
}

#[cold]
#[inline(never)]
fn joined<T>(block: Block<T>, more: Block<T>) -> Option<Block<T>> {
    let mut block = with_room(Some(block), more.len())?;
    block.append(more);
    Some(block)
}

#[cold]
#[inline(never)]
fn extended<S, T>(block: Option<Block<T>>, more: &[S], copy: impl Fn(&S) -> T) -> Option<Block<T>> {
    let mut block = with_room(block, more.len())?;
    block.extend_with_copies(more, copy);
    Some(block)
}

impl<T> Default for Bag<T> {
    #[inline(always)]
    fn default() -> Self {
        Self { first: None, rest: Rest::default() }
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
        IntoMessages { first: self.first, rest: Drain::new(self.rest) }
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
    rest: Drain<T>,
}

impl<T> Iterator for IntoMessages<T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.first.take() {
            Some(first) => Some(first),
            None => self.rest.next(),
        }
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = usize::from(self.first.is_some()) + self.rest.len();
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
