//! Reusable blocks and classic models.
