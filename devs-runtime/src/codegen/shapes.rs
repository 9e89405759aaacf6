//! What the checks need to know of a field's shape.

use crate::composition::{Many, Members, One};
use crate::reflect::Shape;

/// A field's shape as a constant.
pub trait Shaped {
    /// The shape.
    const SHAPE: Shape;
}

impl Shaped for One {
    const SHAPE: Shape = Shape::Single;
}

impl Shaped for Many {
    const SHAPE: Shape = Shape::Array;
}

impl Shaped for Members {
    const SHAPE: Shape = Shape::Population;
}

/// The shape of a field with one component.
pub trait Single {}

impl Single for One {}

/// The shape of a field with a number of components.
pub trait Indexed {}

impl Indexed for Many {}
impl Indexed for Members {}

/// The shape of a field with input ports that take no index.
pub trait WithInbox {}

impl WithInbox for One {}
impl WithInbox for Members {}

/// The shape of a field whose components come and go.
pub trait Changing {}

impl Changing for Members {}
