//! Steady-state analysis of DEVS models.
