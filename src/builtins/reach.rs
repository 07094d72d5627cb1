//! Whether a text can reach the rare built-ins, which take as long to load as all the others.

use rustc_hash::FxHashSet;

use super::names::defined_in;
use super::{COMMON, NameKind, book, has_name};
use crate::value::Symbol;

/// ACL2's macros and events that lead only to common built-ins.
const SELF_CONTAINED: &str = "AND OR COND LET LET* MV MV-LET QUOTE LIST LIST* + - * / 1+ 1- > <= >= APPEND THE MBE MBT \
    CAAR CADR CDAR CDDR CADDR CDDDR CADDDR FIRST SECOND THIRD REST LOOP$ LAMBDA$ WARRANT SYNTAXP \
    IN-PACKAGE DEFUN DEFUND DEFUN$ DEFBADGE DEFWARRANT DEFTHM DEFTHMD THM DEFCONST DEFMACRO MUTUAL-RECURSION \
    VERIFY-GUARDS ASSERT-EVENT ENCAPSULATE LOCAL PROGN IN-THEORY ENABLE DISABLE E/D";

/// Words that can lead to any name, or to a type whose predicate is rare.
const OPEN_ENDED: [&str; 3] = ["INTERN-IN-PACKAGE-OF-SYMBOL", "PKG-IMPORTS", "STANDARD-CHAR"];

/// False only if no run of this source text can need a built-in of [`RARE`](super::RARE).
///
/// The words of comments and strings count too, which errs on the safe side.
pub fn may_reach_rare(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    if text.contains(['|', '\\']) {
        return true;
    }
    let words: Vec<&str> = text.split(|c: char| c.is_whitespace() || "()'`,;\"".contains(c)).collect();
    let words: Vec<&str> = words.into_iter().filter(|word| !word.is_empty()).collect();
    let common: FxHashSet<Symbol> = defined_in(COMMON).chain(SELF_CONTAINED.split(' ').map(Symbol::acl2)).collect();
    words.iter().enumerate().any(|(index, word)| {
        // Drops a package prefix, the colon of a keyword command, and what is left of `,@` and `#.`.
        let name = word.rsplit(':').next().unwrap_or(word).trim_start_matches(['@', '#', '.']).to_uppercase();
        let symbol = Symbol::acl2(&name);
        match &words[index + 1..] {
            [file, dir, system, ..] if name == "INCLUDE-BOOK" && book(file).is_some() => {
                !dir.eq_ignore_ascii_case(":dir") || !system.eq_ignore_ascii_case(":system")
            }
            // The words that follow `:` in declarations and hints name nothing.
            _ if [":GUARD", ":PROGRAM", ":LOGIC", ":INDUCT", ":EXPAND"].contains(&&*word.to_uppercase()) => false,
            _ => OPEN_ENDED.contains(&&*name) || !common.contains(&symbol) && has_name(symbol, NameKind::Definition),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_texts_need_only_the_common_builtins() {
        let text = "(include-book \"projects/apply/top\" :dir :system)
            (defun$ f (l) (declare (xargs :guard (true-listp l))) (loop$ for x in l sum (len x)))
            (thm (implies (warrant f) (natp (f l))) :hints ((\"Goal\" :in-theory (enable f))))";
        assert!(!may_reach_rare(text.as_bytes()));
    }

    #[test]
    fn every_way_to_a_rare_builtin_is_seen() {
        for text in [
            "(string-append a b)",
            "(ACL2::Member a b)",
            "(case a (1 2))",
            "(apply$ 'packn a)",
            "`(,@*standard-chars*)",
            "#.*standard-chars*",
            "(|CHAR| a 0)",
            "(the standard-char a)",
            "(defmacro m () (list (intern-in-package-of-symbol (coerce l 'string) 'a)))",
            "(include-book \"mine\")",
            "(include-book \"arithmetic/top\")",
            "(ld \"mine.lisp\")",
            ":pe char",
        ] {
            assert!(may_reach_rare(text.as_bytes()), "{text}");
        }
    }
}
