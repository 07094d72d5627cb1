//! Random values, small and of the kinds that a formula is about. The seed is fixed, so verdicts repeat.

use fastrand::Rng;

use super::usage::{Node, Usage};
use crate::value::{self, Symbol, Value};

/// The kind of element that the values of one sample share, so that they have something to do with each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Theme {
    /// Small natural numbers.
    Naturals,
    /// Zero and one.
    Bits,
    /// True and false.
    Booleans,
    /// Small integers.
    Integers,
    /// Fractions too.
    Rationals,
    /// Pairs.
    Pairs,
    /// A few symbols, and lists that bind them.
    Bindings,
    /// Short lists of numbers.
    Rows,
    /// The formula's own constants.
    Constants,
    /// Anything.
    Mixed,
}

/// The themes in the order in which samples take them. The commonest come most often.
pub const THEMES: [Theme; 10] = {
    use Theme::*;
    [Naturals, Mixed, Integers, Rows, Pairs, Naturals, Constants, Rationals, Mixed, Bindings]
};

/// Values of every other kind, those first that refute most.
const ODDITIES: &str = r#"("ab" (1 . -2) -1 a 0 1/2 #c(0 1) nil (nil) t b :a "" #\a #c(1 -2) -3/2 (a) ((a . 1)) 1 2)"#;

/// Function objects that do something with one argument, and with the two of a fancy loop.
const FUNCTIONS: &str = "((lambda (x y) x) (lambda (x y) (cons x y)) (lambda (x y) (cons x (cons y 'nil)))
    (lambda (x y) (binary-+ '1 (binary-+ x (binary-* '2 (car y))))) (lambda (x y) (< '1 (binary-+ x (car y))))
    (lambda (x y) (if (evenp (binary-+ x (car y))) (cons x y) 'nil)) (lambda (x y) (equal x '0))
    (lambda (x y) (binary-+ x (binary-* '3 y))) (lambda (x y) y))";

/// A source of values.
pub struct Sampler {
    /// The source of randomness.
    pub rng: Rng,
    /// Constants from the formula, and the numbers next to them.
    pub constants: Vec<Value>,
    /// The nodes that the formula builds trees of.
    nodes: Vec<Node>,
    /// The kind of element now in use.
    pub theme: Theme,
    /// The one theme to use, if they are not to take turns.
    pub only: Option<Theme>,
    /// The longest list now made.
    pub longest: usize,
    /// Whether values may be of a kind that their usage does not suggest.
    pub wild: bool,
    /// Whether values are to coincide often: all numbers are then zero or one, whatever the theme.
    pub crowded: bool,
    /// A bit for each alternative of a recogniser that is left out, so that the others meet more often (swarm testing).
    pub omitted: u64,
}

thread_local! {
    static POOLS: [Vec<Value>; 2] =
        [ODDITIES, FUNCTIONS].map(|text| value::read_one(text).map_or_else(|_| Vec::new(), |list| list.iter().cloned().collect()));
}

impl Sampler {
    /// A sampler that knows some constants and kinds of node.
    pub fn new(constants: Vec<Value>, nodes: Vec<Node>) -> Sampler {
        Sampler {
            rng: Rng::with_seed(0x5c10),
            constants,
            nodes,
            theme: Theme::Naturals,
            only: None,
            longest: 3,
            wild: true,
            crowded: false,
            omitted: 0,
        }
    }

    /// Whether an event with a chance of one in `odds` happens.
    pub fn chance(&mut self, odds: usize) -> bool {
        self.rng.usize(..odds) == 0
    }

    fn pooled(&mut self, pool: usize) -> Value {
        POOLS.with(|pools| self.rng.choice(&pools[pool]).cloned().unwrap_or(Value::NIL))
    }

    /// One of the values that conjectures tend to forget.
    pub fn edge(number: usize) -> Value {
        POOLS.with(|pools| pools[0].get(number % pools[0].len().max(1)).cloned().unwrap_or(Value::NIL))
    }

    /// One of the formula's constants of a kind.
    fn pick(&mut self, kind: fn(&Value) -> bool) -> Option<Value> {
        let fitting: Vec<&Value> = self.constants.iter().filter(|value| kind(value)).collect();
        self.rng.choice(fitting).cloned()
    }

    fn number(&mut self) -> Value {
        let small = self.longest as i64 + 1;
        let theme = self.theme;
        match theme {
            _ if theme == Theme::Bits || self.crowded => Value::Int(self.rng.i64(0..=1)),
            Theme::Constants if !self.chance(4) => self.pick(Value::is_number).unwrap_or(Value::Int(2)),
            Theme::Rationals | Theme::Mixed if self.chance(2) => {
                Value::Int(self.rng.i64(-5..=7)).mul(&Value::Int(self.rng.i64(2..=3)).reciprocal())
            }
            Theme::Integers | Theme::Rationals | Theme::Mixed => Value::Int(self.rng.i64(-small + 1..=small)),
            _ => Value::Int(self.rng.i64(0..=small)),
        }
    }

    fn element(&mut self) -> Value {
        let theme = self.theme;
        match theme {
            Theme::Pairs => Value::cons(self.number(), if self.chance(4) { self.row() } else { self.number() }),
            Theme::Rows => self.row(),
            Theme::Booleans => self.chance(2).into(),
            Theme::Bindings if !self.chance(4) => [sym!("A"), sym!("B")][self.rng.usize(..2)].into(),
            Theme::Constants if self.only.is_some() && !self.chance(4) => {
                let is_tag = |value: &Value| value.as_symbol().is_some() && !value.is_nil() && *value != Value::T;
                self.pick(is_tag).or_else(|| self.pick(|_| true)).unwrap_or(Value::NIL)
            }
            Theme::Constants if self.chance(3) || self.only.is_some() => self.pick(|_| true).unwrap_or(Value::NIL),
            Theme::Constants if self.chance(5) => Value::list([self.element(), self.element()]),
            Theme::Mixed if !self.chance(3) => self.pooled(0),
            _ => self.number(),
        }
    }

    fn row(&mut self) -> Value {
        let most = if self.crowded { 1 } else { 3 };
        Value::list((0..self.rng.usize(..=3)).map(|_| Value::Int(self.rng.i64(0..=most))).collect::<Vec<_>>())
    }

    fn list(&mut self) -> Value {
        let mut items: Vec<Value> = (0..self.rng.usize(..=self.longest)).map(|_| self.element()).collect();
        if self.theme == Theme::Bindings {
            items = items.into_iter().map(|key| Value::cons(key, self.number())).collect();
        }
        if self.chance(4) {
            items.sort_by(Value::lexorder);
        }
        let dotted = self.wild && self.chance(if self.theme == Theme::Mixed { 3 } else { 12 });
        Value::dotted(items, if dotted { Value::Int(7) } else { Value::NIL })
    }

    fn tree(&mut self, depth: usize) -> Value {
        match self.rng.usize(..4) {
            _ if depth == 0 => self.element(),
            0 => self.element(),
            1 => Value::cons(self.tree(depth - 1), self.tree(depth - 1)),
            2 => Value::list((0..self.rng.usize(..=3)).map(|_| self.tree(depth - 1)).collect::<Vec<_>>()),
            _ => {
                let operator = self.pick(|value| value.as_symbol().is_some() && !value.is_nil()).unwrap_or(Value::T);
                Value::list([operator, self.tree(depth - 1), self.tree(depth - 1)])
            }
        }
    }

    /// A tree of the formula's own nodes.
    fn tagged(&mut self, depth: usize) -> Value {
        let Some((tag, fields)) = self.rng.choice(&self.nodes).cloned().filter(|_| depth > 0) else {
            return Value::NIL;
        };
        let mut field = |is_subtree: bool| {
            let below = self.rng.usize(..depth);
            if is_subtree { self.tagged(below) } else { self.element() }
        };
        Value::cons(tag, Value::list(Vec::from_iter(fields.into_iter().map(&mut field))))
    }

    /// A value that a built-in recogniser of atoms accepts.
    pub fn of_type(&mut self, recognizer: Symbol) -> Option<Value> {
        // Fields are most telling when they are often equal, so the range is small.
        let small = self.rng.i64(0..=self.longest as i64 / 2 + 1);
        let sign = if self.theme == Theme::Integers && self.chance(3) { -1 } else { 1 };
        Some(match recognizer.name() {
            "NATP" => Value::Int(small),
            "POSP" => Value::Int(small + 1),
            "INTEGERP" => Value::Int(sign * small),
            "RATIONALP" | "ACL2-NUMBERP" => self.number(),
            "BOOLEANP" => self.chance(2).into(),
            "SYMBOLP" => [sym!("A"), sym!("B"), sym!("C")][small as usize % 3].into(),
            "CHARACTERP" => Value::Char(b'a' + small as u8),
            "STRINGP" => self.pick(|value| matches!(value, Value::String(_))).unwrap_or_else(|| Sampler::edge(0)),
            _ => return None,
        })
    }

    /// A value for a variable.
    pub fn value(&mut self, usage: Usage) -> Value {
        match usage {
            Usage { function: true, .. } => self.pooled(1),
            _ if self.wild && self.chance(if self.theme == Theme::Mixed { 4 } else { 25 }) => self.pooled(0),
            Usage { tree: true, .. } if !self.chance(4) => {
                let depth = [1, 2, 3, 3][self.rng.usize(..4)];
                if !self.nodes.is_empty() && self.chance(2) { self.tagged(depth) } else { self.tree(depth) }
            }
            Usage { list: true, number: true, .. } if self.chance(2) => self.number(),
            Usage { list: true, .. } => self.list(),
            Usage { number: true, .. } => self.number(),
            _ if self.chance(if self.wild { 4 } else { 12 }) => self.list(),
            _ => self.element(),
        }
    }
}
