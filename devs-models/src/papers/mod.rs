//! The models of the papers and the benchmarks, built from the library.
//!
//! | Authors | Paper | Models |
//! |---|---|---|
//! | Lee and Kim | "Performance Evaluation of Concurrent System Using Formal Model: Simulation Speedup" | `single_server_queue`, `csma_cd`, `health_care` |
//! | Castro, Kofman and Wainer | "A Formal Framework for Stochastic DEVS Modeling and Simulation" | `load_balancer`, `networked_control` |
//! | Ahn and Kim | "Analysis on Steady State Behavior of DEVS Models" | `multiprocessor` |

pub mod csma_cd;
pub mod devstone;
pub mod gpt;
pub mod health_care;
pub mod load_balancer;
pub mod multiprocessor;
pub mod networked_control;
pub mod ring;
pub mod single_server_queue;
