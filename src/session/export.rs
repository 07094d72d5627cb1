//! Running forms so that they can be exported.

use super::Session;
use super::stack::on_large_stack;
use crate::books::export::{self, Accepted, Export, Wording};
use crate::events::engine::Engine;
use crate::events::forms::{symbol, unquoted};
use crate::events::options::Options;
use crate::events::refusal::{Outcome, unsupported};
use crate::events::report::Report;
use crate::events::source::Source;
use crate::events::state::State;
use crate::events::transcript::Transcript;
use crate::kernel::Provenance;
use crate::value::Value;

/// Runs the forms of a book as `Session::load` does, and gives those that were accepted.
pub fn record(session: &mut Session, source: &Source, go_on: impl FnMut(&Report) -> bool) -> Vec<Accepted> {
    session.engine.transcript = Some(Transcript::default());
    session.load(source, go_on);
    session.engine.transcript = None;
    std::mem::take(&mut session.accepted)
}

/// The book for ACL2 of forms that a session has recorded.
pub fn write(session: &Session, forms: &[Accepted], acl2: Option<&str>) -> Result<Export, String> {
    on_large_stack(|| export::export(forms, &session.engine.initial, acl2))
}

/// What has run since the last call, if a transcript is being kept.
pub(super) fn take_transcript(engine: &mut Engine, wording: Wording, is_portcullis: bool) -> Option<Accepted> {
    Some(Accepted { entries: std::mem::take(engine.transcript.as_mut()?).entries, wording, is_portcullis })
}

/// Refuses to export a form that has assumed something, since the state was `before`.
pub(super) fn require_proved(engine: &Engine, before: &State) -> Outcome {
    let mut new = engine.state.world.record().assumptions.iter().skip(before.world.record().assumptions.len());
    match new.find(|each| engine.transcript.is_some() && !matches!(each.provenance, Provenance::Acl2(_))) {
        Some(assumed) => unsupported(format!("exporting {}, which is assumed without proof", assumed.name)),
        None => Ok(()),
    }
}

/// The answer to `:export NAME`. No proof is kept at the prompt, so the commands so far are run again.
pub(super) fn theorem(session: &Session, name: &Value) -> Outcome<String> {
    let (name, options) = (symbol(unquoted(name), "a theorem's name")?, session.engine.options.clone());
    let mut engine = Session::new(Options { explain: false, lint: false, ..options }).engine;
    (engine.context, engine.transcript) = (session.engine.context.clone(), Some(Transcript::default()));
    for command in &session.history.done {
        engine.start_clock();
        engine.run_whole(&command.form, |engine| engine.run(&command.form))?;
    }
    export::export_theorem(take_transcript(&mut engine, Wording::default(), false).as_slice(), &engine.initial, name)
}
