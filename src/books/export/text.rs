//! The text of an export: names that clash with nothing, and the user's forms in the user's own layout.

use rustc_hash::FxHashMap;

use super::Accepted;
use crate::builtins::LIBRARY_PACKAGE;
use crate::events::forms::lower_case;
use crate::events::transcript::all_within;
use crate::kernel::LOCAL_PACKAGE;
use crate::value::{Places, Symbol, Value, latin1, pretty};

/// The width of a line.
pub const WIDTH: usize = 110;

/// How the names in the checker's source start.
const PREFIX: &str = "scion-";

/// The parts of a longer form are laid out afresh, as finding each would take quadratic time.
const LONGEST_WORDING: usize = 100_000;

/// The bytes of a text in which each character stands for one, as ACL2 reads a file.
pub fn bytes_of(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// Items one after another, on as few lines as they fit, each of which is indented.
pub fn filled(items: impl IntoIterator<Item = String>, indent: usize) -> String {
    let (mut text, mut column) = (String::new(), WIDTH);
    for item in items {
        let breaks = column + item.len() >= WIDTH;
        text += &if breaks { format!("\n{:indent$}{item}", "") } else { format!(" {item}") };
        column = if breaks { indent } else { column + 1 } + item.len();
    }
    text
}

/// How the names that an export makes up are told from the user's.
pub struct Names {
    prefix: String,
    /// What stands for the package of a symbol of the library, which ACL2 does not have. At the end of a name, it leaves
    /// the name of a function's warrant as ACL2 derives it.
    suffix: String,
}

impl Names {
    /// Names that none of these forms has.
    pub fn avoiding(forms: &[Accepted]) -> Names {
        let entries = forms.iter().flat_map(|form| all_within(&form.entries));
        let (mut pending, mut taken): (Vec<&Value>, Vec<&str>) =
            (entries.map(|entry| &entry.form).collect(), Vec::new());
        while let Some(part) = pending.pop() {
            pending.extend(part.as_cons().into_iter().flat_map(|(first, rest)| [first, rest]));
            taken.extend(
                part.as_symbol().map(Symbol::name).filter(|name| name.starts_with("SCION") || name.contains('%')),
            );
        }
        let marks = || (0..).map(|number: usize| if number == 0 { String::new() } else { number.to_string() });
        let starts_none = |prefix: &String| !taken.iter().any(|name| name.starts_with(&prefix.to_uppercase()));
        let ends_none = |suffix: &String| !taken.iter().any(|name| name.ends_with(suffix));
        Names {
            prefix: marks().map(|mark| format!("scion{mark}-")).find(starts_none).unwrap_or_default(),
            suffix: marks().map(|mark| format!("%{mark}")).find(ends_none).unwrap_or_default(),
        }
    }

    /// The made-up name with this stem.
    pub fn symbol(&self, stem: &str) -> Symbol {
        Symbol::acl2(&(self.prefix.to_uppercase() + stem))
    }

    /// Text of our own, with the made-up names in it as they are to be spelt.
    pub fn own(&self, text: &str) -> String {
        text.replace(PREFIX, &self.prefix)
    }

    fn spelt(&self, form: &Value) -> Value {
        let marked =
            |name: Symbol, times: usize| Symbol::acl2(&format!("{}{}", name.name(), self.suffix.repeat(times)));
        match form.as_symbol() {
            Some(name) if name.package() == LIBRARY_PACKAGE => marked(name, 1).into(),
            Some(name) if name.package() == LOCAL_PACKAGE => marked(name, 2).into(),
            _ if form.is_cons() => {
                Value::dotted(form.iter().map(|part| self.spelt(part)), self.spelt(form.final_cdr()))
            }
            _ => form.clone(),
        }
    }

    /// A form on one line.
    pub fn flat(&self, form: impl Into<Value>) -> String {
        lower_case(&self.spelt(&form.into()).to_string())
    }

    /// A form laid out on lines, to stand at this column.
    pub fn laid_out(&self, form: &Value, indent: usize) -> String {
        let text = lower_case(&pretty(&self.spelt(form), WIDTH - indent));
        // A line may end within a string or a name, where blanks would count.
        if text.contains(['"', '|']) { text } else { text.replace('\n', &format!("\n{:indent$}", "")) }
    }
}

/// The parts of a form as the user wrote them, comments and all.
#[derive(Default)]
pub struct Wording {
    text: String,
    parts: FxHashMap<Value, std::ops::Range<usize>>,
}

impl Wording {
    /// That of a form that was read in package `ACL2` from these bytes.
    pub fn of(places: &Places, source: &[u8]) -> Wording {
        let whole = places.parts()[0].1.clone();
        let bytes = &source[whole.clone()];
        // The meaning of a part may then depend on what stands around it.
        let has_context = bytes.windows(2).any(|pair| pair[0] == b'#' && (pair[1] == b'!' || pair[1].is_ascii_digit()));
        if has_context || bytes.len() > LONGEST_WORDING {
            return Wording::default();
        }
        let text = latin1(bytes);
        let offsets: Vec<usize> = text.char_indices().map(|character| character.0).chain([text.len()]).collect();
        let within = |at: usize| offsets[at - whole.start];
        let parts = places.parts().iter().rev().map(|(part, at)| ((*part).clone(), within(at.start)..within(at.end)));
        Wording { parts: parts.collect(), text }
    }

    /// The text of a part, if the user wrote it.
    pub fn get(&self, part: &Value) -> Option<&str> {
        self.parts.get(part).map(|extent| &self.text[extent.clone()])
    }
}
