//! The sets of ports that several blocks share, so that one can stand for another in a frame.

use devs_runtime::prelude::*;

use super::signal::Signal;

/// The ports of a block that makes a signal, such as a step, a sine or noise.
#[ports(outputs(output: Signal))]
pub struct SignalSource;

/// The ports of a block that makes one signal of another, such as a gain, a delay or a saturation.
#[ports(inputs(input: Signal), outputs(output: Signal))]
pub struct SignalFilter;

/// The ports of a block that only watches a signal.
#[ports(inputs(input: Signal))]
pub struct SignalMeter;

/// The ports of a block that makes one signal of two: a product or a comparator.
#[ports(inputs(left: Signal, right: Signal), outputs(output: Signal))]
pub struct SignalOperator;

/// The ports of a block that makes one signal of any number: a sum or a function.
#[ports(
    inputs(
        /// A position among the block's terms or arguments, and its signal.
        input: (usize, Signal),
    ),
    outputs(output: Signal),
)]
pub struct SignalCombiner;
