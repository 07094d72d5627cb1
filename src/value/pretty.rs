//! Printing values over several lines, indented as Lisp source is.

use super::Value;

/// Lists nested deeper than this go on one line, where indentation would say nothing.
const MAX_DEPTH: usize = 100;

/// The printed form of `value`, broken into lines of about `width` columns.
pub fn pretty(value: &Value, width: usize) -> String {
    let mut printer = Printer { out: String::new(), width, line_start: 0 };
    printer.print(value, 0);
    printer.out
}

struct Printer {
    out: String,
    width: usize,
    line_start: usize,
}

/// How many arguments stay on the first line of a form whose other arguments are a body.
fn heading_length(operator: &str) -> Option<usize> {
    match operator {
        "DEFUN" | "DEFUND" | "DEFUN$" | "DEFUN-NX" | "DEFUN-SK" | "DEFMACRO" | "DEFABBREV" | "MV-LET" => Some(2),
        "DEFTHM" | "DEFTHMD" | "DEFAXIOM" | "DEFCONST" | "ENCAPSULATE" | "CASE" | "CASE-MATCH" | "LET" | "LET*"
        | "LAMBDA" | "LAMBDA$" => Some(1),
        _ => None,
    }
}

fn starts_loop_clause(word: &Value) -> bool {
    const WORDS: [&str; 12] =
        ["FOR", "AS", "WITH", "UNTIL", "WHEN", "SUM", "COLLECT", "APPEND", "ALWAYS", "THEREIS", "DO", "FINALLY"];
    word.as_symbol().is_some_and(|word| WORDS.contains(&word.name()))
}

impl Printer {
    fn column(&self) -> usize {
        self.out.len() - self.line_start
    }

    /// The value on one line, if that fits after `gap` more columns.
    fn flat(&self, value: &Value, gap: usize) -> Option<String> {
        let room = self.width.saturating_sub(self.column() + gap);
        Some(value.abbreviated(room)).filter(|text| text.len() <= room)
    }

    fn break_line(&mut self, indent: usize) {
        self.out.push('\n');
        self.line_start = self.out.len();
        self.out.extend(std::iter::repeat_n(' ', indent));
    }

    fn print(&mut self, value: &Value, depth: usize) {
        if !value.is_cons() || depth > MAX_DEPTH {
            self.out.push_str(&value.to_string());
        } else if let Some(text) = self.flat(value, 0) {
            self.out.push_str(&text);
        } else if let Some(quoted) = value.as_quoted() {
            self.out.push('\'');
            self.print(quoted, depth + 1);
        } else {
            self.print_list(value, depth + 1);
        }
    }

    fn print_list(&mut self, list: &Value, depth: usize) {
        let open = self.column();
        self.out.push('(');
        self.print(list.car(), depth);
        let operator = list.car().as_symbol().map(|head| head.name());
        let all_atoms = !list.iter().any(Value::is_cons);
        let (heading, indent) = match operator.map(heading_length) {
            _ if all_atoms => (0, open + 1),
            Some(Some(heading)) => (heading, open + 2),
            Some(None) if self.column() < self.width / 2 => (1, self.column() + 1),
            _ => (0, open + 1),
        };
        let mut previous = list.car();
        for (at, item) in list.cdr().iter().enumerate() {
            let after_keyword = previous.as_symbol().is_some_and(|word| word.is_keyword()) && !all_atoms;
            let same_line = match operator {
                _ if at < heading || after_keyword => true,
                Some("LOOP$") => !starts_loop_clause(item) && (!previous.is_cons() || self.flat(item, 1).is_some()),
                _ => !item.is_cons() && !previous.is_cons() && self.flat(item, 1).is_some(),
            };
            if same_line {
                self.out.push(' ');
            } else {
                self.break_line(indent);
            }
            self.print(item, depth);
            previous = item;
        }
        if !list.is_true_list() {
            self.out.push_str(&format!(" . {}", list.final_cdr()));
        }
        self.out.push(')');
    }
}
