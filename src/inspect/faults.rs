//! Where in a form its fault lies, and what may have been meant.

use std::ops::Range;

use crate::events::dispatch::event_names;
use crate::events::engine::Engine;
use crate::events::refusal::Refusal;
use crate::events::report::Status;
use crate::term::Term;
use crate::translate::Wanted;
use crate::value::{Places, Symbol, Value};

/// A longer form is not searched for the call that a guard obligation comes from, as each part is translated.
const MOST_PARTS: usize = 20_000;

/// The bytes of the part of a form that is at fault.
pub fn extent_of(engine: &Engine, refusal: &Refusal, places: &Places) -> Range<usize> {
    let around = places.find(&refusal.trail);
    let is_site = |part: &Value, site: Term| {
        part.is_cons()
            && engine
                .translator()
                .theorem(part)
                .is_ok_and(|term| term == site || term.args().last() == Some(&site) && term.logical() == site.logical())
    };
    let mut inside = places.parts().iter().filter(|place| around.contains(&place.1.start)).take(MOST_PARTS);
    refusal
        .site
        .and_then(|site| inside.find(|place| is_site(place.0, site)))
        .map_or(around.clone(), |place| place.1.clone())
}

/// The name nearest to one that means nothing, if a slip of the fingers could explain it. `form` is where it stands.
pub fn suggestion(engine: &Engine, refusal: &Refusal, form: &Value) -> Option<String> {
    let (name, wanted) = refusal.unknown.as_ref().filter(|_| refusal.status == Status::Error)?;
    let state = &engine.state;
    let named = |keep: &dyn Fn(Symbol) -> bool| -> Vec<&str> {
        let all = state.names.keys().copied().chain(state.syntax.names());
        all.filter(|&other| keep(other)).map(Symbol::name).collect()
    };
    let mut own = Vec::new();
    symbols_of(form, &mut own, &mut { MOST_PARTS });
    let candidates: Vec<&str> = match wanted {
        Wanted::Function => {
            let is_called = |other: Symbol| state.function(other).is_some() || state.syntax.is_macro(other);
            let defined = form.nth(1).as_symbol().map(Symbol::name);
            named(&|other| is_called(other) && other.package() != crate::builtins::LIBRARY_PACKAGE)
                .into_iter()
                .chain(event_names())
                .chain(defined)
                .collect()
        }
        Wanted::Constant => named(&|other| state.syntax.constant(other).is_some()),
        Wanted::Rule => named(&|other| !state.rules.runes(other).is_empty() || state.theories.contains_key(&other)),
        Wanted::Variable => {
            let is_variable = |&other: &Symbol| {
                crate::translate::is_variable(other)
                    && !state.syntax.is_macro(other)
                    && !other.name().starts_with("DEF")
            };
            own.into_iter()
                .filter(is_variable)
                .filter(|&other| state.function(other).is_none() && !form.nth(1).is(other))
                .map(Symbol::name)
                .collect()
        }
        Wanted::Word(words) => words.clone(),
        Wanted::Package => Vec::new(),
    };
    let prefix = if name.is_keyword() { ":" } else { "" };
    nearest(name.name(), candidates).map(|nearest| format!("{prefix}{nearest}"))
}

/// The candidate that is fewest edits from a word, within one for each three letters.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let most = (word.len() / 3).clamp(1, 3);
    let close = candidates.into_iter().filter(|other| *other != word && other.len().abs_diff(word.len()) <= most);
    let scored = close.map(|other| (strsim::osa_distance(word, other), other));
    scored.filter(|&(edits, other)| edits <= most && edits < word.len().max(other.len())).min().map(|found| found.1)
}

fn symbols_of(form: &Value, found: &mut Vec<Symbol>, budget: &mut usize) {
    found.extend(form.as_symbol());
    for part in form.iter() {
        let Some(left) = budget.checked_sub(1) else { return };
        *budget = left;
        symbols_of(part, found, budget);
    }
}
