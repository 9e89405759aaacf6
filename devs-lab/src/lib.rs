//! Experiments on DEVS models.
