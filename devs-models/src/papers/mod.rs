//! The models of the papers and the benchmarks, built from the library.

pub mod csma_cd;
pub mod devstone;
pub mod gpt;
pub mod health_care;
pub mod load_balancer;
pub mod multiprocessor;
pub mod networked_control;
pub mod ring;
pub mod single_server_queue;
