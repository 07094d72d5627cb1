//! The events, a function each.

pub mod derived;
pub mod evaluate;
pub mod functions;
pub mod guards;
pub mod names;
pub mod scopes;
pub mod switches;
pub mod theorems;
