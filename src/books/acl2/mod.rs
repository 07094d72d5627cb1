//! Books that ACL2 has certified: its certificates, and taking a book on its word.

pub mod cert;
pub mod serialized;
pub mod trusted;
