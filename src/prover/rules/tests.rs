//! How formulas become rules.
