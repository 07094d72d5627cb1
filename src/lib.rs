//! A theorem prover for ACL2's `loop$`.
