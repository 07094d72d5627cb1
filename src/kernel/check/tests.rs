//! Each rule with steps that it must accept and steps that it must reject.
