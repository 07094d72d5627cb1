//! Keyword commands, and the history of commands with `:pbt`, `:u` and `:ubt`.

use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, brief, keyword, unquoted};
use crate::events::refusal::{Outcome, illegal};
use crate::events::source::Forms;
use crate::events::state::State;
use crate::value::{Form, ReadError, ReadErrorKind, Symbol, Value};

/// The keyword commands, with the number of forms that each reads.
pub const KEYWORD_COMMANDS: [(&str, usize); 20] = [
    ("PE", 1),
    ("PF", 1),
    ("PR", 1),
    ("PBT", 1),
    ("TRANS", 1),
    ("TRANS1", 1),
    ("SIMPLIFY", 1),
    ("U", 0),
    ("UBT", 1),
    ("UBT!", 1),
    ("UBU", 1),
    ("Q", 0),
    ("GOOD-BYE", 0),
    ("LOGIC", 0),
    ("PROGRAM", 0),
    ("SET-GUARD-CHECKING", 1),
    ("SET-IGNORE-OK", 1),
    ("SET-IRRELEVANT-FORMALS-OK", 1),
    ("SET-GAG-MODE", 1),
    ("COMP", 1),
];

/// A top-level form that changed the world.
pub struct Command {
    pub form: Value,
    /// The state that undoing it restores.
    pub before: State,
}

/// The next top-level form. A keyword command and its arguments are read as one call.
pub fn read_command(engine: &Engine, forms: &mut Forms) -> Result<Option<Form>, ReadError> {
    let Some(mut form) = engine.read(forms)? else { return Ok(None) };
    if let Some(&(name, count)) = KEYWORD_COMMANDS.iter().find(|entry| keyword(&form.value) == Some(entry.0)) {
        let mut parts = vec![Symbol::acl2(name).into()];
        for _ in 0..count {
            let message = format!("{} needs an argument", form.value);
            let missing = ReadError { line: form.line, column: form.column, message, kind: ReadErrorKind::Incomplete };
            parts.push(engine.read(forms)?.ok_or(missing)?.value);
        }
        form.value = Value::list(parts);
    }
    Ok(Some(form))
}

/// Runs a form that shows or undoes history, if it is one, and gives what to print.
pub fn history_command(engine: &mut Engine, form: &Value, history: &mut Vec<Command>) -> Option<Outcome<String>> {
    let (command, argument) = (acl2_name(form.car())?, unquoted(form.nth(1)));
    let first = match command {
        "U" => command_at(engine, &sym!(":MAX").into(), history),
        "PBT" | "UBT" | "UBT!" => command_at(engine, argument, history),
        "UBU" => command_at(engine, argument, history).map(|number| number + 1),
        _ => return None,
    };
    let listing = |history: &[Command], first: usize| {
        let lines = history.iter().zip(1..).skip(first.saturating_sub(1));
        let lines: Vec<String> =
            lines.map(|(command, at)| format!("{at:4}  {}", command.form.abbreviated(72))).collect();
        if lines.is_empty() { "   0  (the initial world)".into() } else { lines.join("\n") }
    };
    Some(first.and_then(|first| match command {
        "PBT" => Ok(listing(history, first)),
        _ if first == 0 => illegal("the initial world cannot be undone"),
        _ => {
            if let Some(undone) = history.drain(first - 1..).next() {
                engine.state = undone.before;
            }
            if !engine.state.packages().contains(&engine.context.package) {
                engine.context.package = "ACL2".into();
            }
            Ok(listing(history, history.len()))
        }
    }))
}

/// The number of the command that a descriptor stands for: a number, a name, `:x`, `:max` or `:x-N`.
fn command_at(engine: &Engine, descriptor: &Value, history: &[Command]) -> Outcome<usize> {
    let found = match (keyword(descriptor), descriptor.as_symbol()) {
        (Some("X" | "MAX" | "HERE"), _) => Some(history.len()),
        (Some("MIN" | "START"), _) => Some(0),
        (Some(back), _) => back.strip_prefix("X-").and_then(|back| history.len().checked_sub(back.parse().ok()?)),
        (None, Some(name)) if engine.state.names.contains_key(&name) => {
            Some(history.iter().take_while(|command| !command.before.names.contains_key(&name)).count())
        }
        _ => descriptor.as_i64().and_then(|number| usize::try_from(number).ok()),
    };
    let unknown = || illegal(format!("{} does not stand for a command", brief(descriptor)));
    found.filter(|&number| number <= history.len()).map_or_else(unknown, Ok)
}

/// Whether the form ends the session.
pub fn is_exit(form: &Value) -> bool {
    matches!(acl2_name(form.car()), Some("Q" | "GOOD-BYE" | "QUIT" | "EXIT"))
        || form.nth(1).is(sym!(":Q")) && acl2_name(form.car()) == Some("VALUE")
}
