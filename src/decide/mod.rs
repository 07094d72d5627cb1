//! Decision procedures over an e-graph. Facts go in, and consequences or a conflict come out, each with its reason.

pub mod arithmetic;
pub mod cases;
mod congruence;
mod row;
mod simplex;
#[cfg(test)]
mod tests;
