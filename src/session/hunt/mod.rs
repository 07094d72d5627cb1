//! Seeded hunts for a falsehood: in sequences of events, in certificates, and in the values of guarded programs.
//!
//! Each hunt plays a few rounds. With `SCION_HUNT_SECONDS` it goes on for that long, from the seed `SCION_HUNT_SEED`.

mod certificates;
mod model;
mod programs;
mod sequences;

use std::time::{Duration, Instant};

use fastrand::Rng;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Plays so many rounds, or for as long as is asked, each with a seed of its own. Gives the number played.
fn play(rounds: u64, mut round: impl FnMut(u64, &mut Rng)) -> u64 {
    let first = setting("SCION_HUNT_SEED").unwrap_or(0);
    let end = setting("SCION_HUNT_SECONDS").map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let goes_on = |&seed: &u64| seed - first < rounds || end.is_some_and(|end| Instant::now() < end);
    stacker::grow(1 << 28, || (first..).take_while(goes_on).map(|seed| round(seed, &mut Rng::with_seed(seed))).count())
        as u64
}

fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}
