//! What became of a rule in a proof.

use crate::events::findings::Watch;
use crate::events::forms::{brief, source_of, unprefixed};
use crate::rewrite::Sighting;

use crate::term::Term;

/// With a line or two for each, this many sightings make a screenful.
const MOST_SHOWN: usize = 8;

fn show(term: Term) -> String {
    brief(&unprefixed(&source_of(term)))
}

/// Why a rule did or did not fire.
pub fn account_of(Watch { rule, state, hints, sightings }: &Watch) -> Vec<String> {
    let (rule, sightings) = (*rule, &sightings[..]);
    let (name, runes) = (rule.name(), state.rules.runes(rule));
    let theory = hints.theory.as_ref().unwrap_or(&state.rules.theory);
    let line = |sighting: &Sighting| match *sighting {
        Sighting::Fired(term) => format!("{name} fired on {}", show(term)),
        Sighting::FiredLate(term) => format!("{name} fired on {} once the goal was stuck", show(term)),
        Sighting::Unrelieved(term, hypothesis) => {
            format!("{name} matched {}, but its hypothesis {} was not shown", show(term), show(hypothesis))
        }
    };
    match sightings {
        [_, ..] => {
            // Where it was held up is what the user most needs to see.
            let mut sorted = Vec::from_iter(sightings);
            sorted.sort_by_key(|sighting| !matches!(sighting, Sighting::Unrelieved(..)));
            let more = sorted.len().checked_sub(MOST_SHOWN + 1).map(|more| format!("and at least {} more", more + 1));
            sorted.into_iter().take(MOST_SHOWN).map(line).chain(more).collect()
        }
        [] if runes.is_empty() => vec![format!("{name} does not name a rule here")],
        [] if !runes.iter().any(|&rune| theory.enables(rune)) => vec![format!("{name} is disabled")],
        [] => {
            let patterns: Vec<String> = state.rules.patterns(rule).into_iter().map(show).collect();
            vec![format!("{name} did not fire: no term matched {}", patterns.join(" or "))]
        }
    }
}
