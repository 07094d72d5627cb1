//! A theorem prover for ACL2's `loop$`.

#[macro_use]
mod value;
mod term;
