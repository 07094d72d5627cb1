//! Files, `include-book`, certificates of both kinds, and export.

pub mod acl2;
pub mod apart;
pub mod certificate;
pub mod dependencies;
pub mod export;
pub mod files;
pub mod locate;
pub mod portcullis;
pub mod proved;
pub mod shelf;
