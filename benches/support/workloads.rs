//! Large goals of any size, for `cargo bench`, `benches/compare` and the tests.

/// A theorem, the events before it, and where the goal is a ground term to reduce, the same job for Maude.
pub struct Problem {
    pub events: String,
    pub theorem: String,
    #[allow(dead_code, reason = "only the benchmarks run Maude")]
    pub maude: Option<String>,
}

/// A family of problems. If the second size is ten times the first, the work is in proportion to the size.
pub struct Workload {
    pub name: &'static str,
    pub sizes: [usize; 2],
    pub make: fn(usize) -> Problem,
}

pub const ALL: [Workload; 11] = [
    Workload { name: "binary counter", sizes: [2_000, 20_000], make: counter },
    Workload { name: "insertion sort", sizes: [40, 200], make: sort },
    Workload { name: "towers of Hanoi", sizes: [8, 13], make: hanoi },
    Workload { name: "line of rewrites", sizes: [2_000, 20_000], make: line },
    Workload { name: "register machine", sizes: [600, 6_000], make: machine },
    Workload { name: "Gray code", sizes: [6, 9], make: gray },
    Workload { name: "colouring a wheel", sizes: [7, 31], make: wheel },
    Workload { name: "sorting network", sizes: [4, 5], make: network },
    Workload { name: "guarded equalities", sizes: [6, 10], make: guarded },
    Workload { name: "chain of inequalities", sizes: [300, 3_000], make: chain },
    Workload { name: "grid of inequalities", sizes: [5, 12], make: grid },
];

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect::<Vec<_>>().join(" ")
}

fn problem(events: &str, formula: String) -> Problem {
    Problem { events: format!("{events}\n"), theorem: format!("(thm {formula})\n"), maude: None }
}

/// A term in Maude's syntax.
fn in_maude(term: &str) -> String {
    let (spaced, mut text, mut counts) = (term.replace('(', " ( ").replace(')', " ) "), String::new(), vec![]);
    for token in spaced.split_whitespace() {
        match (token, counts.last_mut()) {
            (")", _) => text += if counts.pop() == Some(1) { "" } else { ")" },
            (_, count) => {
                if let Some(count) = count {
                    text += ["", "(", ", "][(*count).min(2)];
                    *count += 1;
                }
                if token == "(" { counts.push(0) } else { text += token }
            }
        }
    }
    text
}

/// A rewriting system over new functions. The variables are single letters, and a rule may have a condition.
fn system(functions: &[(&str, usize)], rules: &[[&str; 3]], start: String, result: String) -> Problem {
    let (mut events, mut maude) = (String::new(), String::from("fmod M is sort S . vars a b c l n x y : S .\n"));
    for (name, arity) in functions {
        events += &format!("(defstub {name} ({}) t)\n", each(*arity, |at| format!("x{at}")));
        maude += &format!("op {name} : {} -> S .\n", each(*arity, |_| "S".into()));
    }
    for (number, [left, right, condition]) in rules.iter().enumerate() {
        let (equation, both) = (format!("(equal {left} {right})"), format!("{} = {}", in_maude(left), in_maude(right)));
        let (formula, statement) = match condition.split_once(" = ") {
            None => (equation, format!("eq {both}")),
            Some((test, value)) => (
                format!("(implies (equal {test} {value}) {equation})"),
                format!("ceq {both} if {} = {}", in_maude(test), in_maude(value)),
            ),
        };
        events += &format!("(defaxiom rule-{number} {formula} :rule-classes ((:rewrite :loop-stopper nil)))\n");
        maude += &format!("{statement} .\n");
    }
    let maude = Some(format!("{maude}endfm\nreduce {} .\n", in_maude(&start)));
    Problem { maude, ..problem(&events, format!("(equal {start} {result})")) }
}

fn binary(number: usize) -> String {
    if number == 0 { "(nought)".into() } else { format!("({} {})", ["even", "odd"][number % 2], binary(number / 2)) }
}

const BINARY: [(&str, usize); 4] = [("nought", 0), ("even", 1), ("odd", 1), ("more", 1)];
const MORE: [[&str; 3]; 3] = [
    ["(more (nought))", "(odd (nought))", ""],
    ["(more (even x))", "(odd x)", ""],
    ["(more (odd x))", "(even (more x))", ""],
];

/// Counts up to a binary number by ones.
fn counter(size: usize) -> Problem {
    let rules = [
        ["(tally (nought) a)", "a", ""],
        ["(tally (even n) a)", "(tally n (tally n a))", ""],
        ["(tally (odd n) a)", "(more (tally n (tally n a)))", ""],
    ];
    let start = format!("(tally {} (nought))", binary(size));
    system(&[&BINARY[..], &[("tally", 2)]].concat(), &[MORE, rules].concat(), start, binary(size))
}

/// Sorts binary numbers by conditional rules.
fn sort(size: usize) -> Problem {
    let functions = [("yes", 0), ("no", 0), ("under", 3), ("done", 0), ("link", 2), ("place", 2), ("order", 1)];
    let rules = [
        ["(under (nought) (nought) c)", "c", ""],
        ["(under (even x) (even y) c)", "(under x y c)", ""],
        ["(under (odd x) (odd y) c)", "(under x y c)", ""],
        ["(under (even x) (odd y) c)", "(under x y (yes))", ""],
        ["(under (odd x) (even y) c)", "(under x y (no))", ""],
        ["(place x (done))", "(link x (done))", ""],
        ["(place x (link y l))", "(link x (link y l))", "(under x y (no)) = (yes)"],
        ["(place x (link y l))", "(link y (place x l))", "(under x y (no)) = (no)"],
        ["(order (done))", "(done)", ""],
        ["(order (link x l))", "(place x (order l))", ""],
    ];
    // The numbers have one length, and 37 steps through them all.
    let list = |step: usize| {
        format!("{} (done){}", each(size, |at| format!("(link {}", binary(256 + at * step % size))), ")".repeat(size))
    };
    system(&[&BINARY[..], &functions].concat(), &rules, format!("(order {})", list(37)), list(1))
}

/// Counts the moves, each of which is made.
fn hanoi(size: usize) -> Problem {
    let functions = [("flat", 0), ("disk", 1), ("west", 0), ("middle", 0), ("east", 0), ("shift", 5)];
    let rules = [
        ["(shift (flat) a b c x)", "x", ""],
        ["(shift (disk n) a b c x)", "(shift n c b a (more (shift n a c b x)))", ""],
    ];
    let start = format!("(shift {}(flat){} (west) (east) (middle) (nought))", "(disk ".repeat(size), ")".repeat(size));
    system(&[&BINARY[..], &functions].concat(), &[&MORE[..], &rules].concat(), start, binary((1 << size) - 1))
}

fn line(size: usize) -> Problem {
    let events = "(defstub fall (n x) t) (defaxiom falls (implies (posp n) (equal (fall n x) (fall (- n 1) x))))";
    problem(events, format!("(equal (fall {size} x) (fall 0 x))"))
}

/// Runs a loop of six instructions on symbolic registers.
fn machine(size: usize) -> Problem {
    let events = "
(defstub mix (a b) t)
(defun fetch (name registers) (cdr (assoc-equal name registers)))
(defun store (name value registers)
  (cond ((endp registers) nil)
        ((equal (caar registers) name) (cons (cons name value) (cdr registers)))
        (t (cons (car registers) (store name value (cdr registers))))))
(defund perform (instruction registers)
  (let ((to (cadr instruction)) (from (caddr instruction))
        (next (store 'pc (+ 1 (fetch 'pc registers)) registers)))
    (case (car instruction)
      (copy (store to (fetch from registers) next))
      (mix (store to (mix (fetch to registers) (fetch from registers)) next))
      (count (store to (+ from (fetch to registers)) next))
      (otherwise (store 'pc to registers)))))
(defthm perform-known
  (implies (syntaxp (quotep instruction))
           (equal (perform instruction registers)
                  (let ((to (cadr instruction)) (from (caddr instruction))
                        (next (store 'pc (+ 1 (fetch 'pc registers)) registers)))
                    (case (car instruction)
                      (copy (store to (fetch from registers) next))
                      (mix (store to (mix (fetch to registers) (fetch from registers)) next))
                      (count (store to (+ from (fetch to registers)) next))
                      (otherwise (store 'pc to registers))))))
  :hints ((\"Goal\" :in-theory '(perform))))
(defconst *program* '((copy c a) (mix c b) (copy b a) (copy a c) (count n 1) (jump 0)))
(defund simulate (steps registers)
  (if (zp steps) registers (simulate (- steps 1) (perform (nth (fetch 'pc registers) *program*) registers))))
(defthm simulate-known
  (and (equal (simulate 0 registers) registers)
       (implies (and (syntaxp (quotep steps)) (posp steps))
                (equal (simulate steps registers)
                       (simulate (- steps 1) (perform (nth (fetch 'pc registers) *program*) registers)))))
  :hints ((\"Goal\" :in-theory '(simulate zp posp (zp)))))";
    let registers = "(list (cons 'pc 0) (cons 'n 0) (cons 'a x) (cons 'b y) (cons 'c z))";
    problem(events, format!("(equal (fetch 'n (simulate {size} {registers})) {})", size / 6))
}

/// Decoding undoes encoding.
fn gray(size: usize) -> Problem {
    let events = "
(defun encode (last bits) (if (endp bits) nil (cons (xor last (car bits)) (encode (car bits) (cdr bits)))))
(defun decode (last bits) (if (endp bits) nil (cons (xor last (car bits)) (decode (xor last (car bits)) (cdr bits)))))";
    let (bits, booleans) = (each(size, |at| format!("p{at}")), each(size, |at| format!("(if p{at} t nil)")));
    problem(events, format!("(equal (decode nil (encode nil (list {bits}))) (list {booleans}))"))
}

/// A wheel with an odd rim needs more than three colours.
fn wheel(size: usize) -> Problem {
    let coloured = each(size + 1, |at| format!("(or r{at} g{at} b{at})"));
    let clash = |one: usize, other: usize| {
        ["r", "g", "b"].map(|colour| format!("(and {colour}{one} {colour}{other})")).join(" ")
    };
    let clashes = each(size, |at| format!("{} {}", clash(at, (at + 1) % size), clash(at, size)));
    problem("", format!("(implies (and {coloured}) (or {clashes}))"))
}

/// Exchanging neighbours, odd and even in turn, sorts.
fn network(size: usize) -> Problem {
    let exchange = |at: usize| format!("(x{at} (min x{at} x{0})) (x{0} (max x{at} x{0}))", at + 1);
    let rounds =
        each(size, |round| format!("(let ({})", each((size - round % 2) / 2, |pair| exchange(2 * pair + round % 2))));
    let (typed, sorted) =
        (each(size, |at| format!("(rationalp x{at})")), each(size - 1, |at| format!("(<= x{at} x{})", at + 1)));
    problem("", format!("(implies (and {typed}) {rounds} (and {sorted}){})", ")".repeat(size)))
}

/// Each link of a chain of equalities holds by one of two ways.
fn guarded(size: usize) -> Problem {
    let way = |by: &str, at: usize| format!("(and (equal x{at} (f {by}{at})) (equal (f {by}{at}) x{}))", at + 1);
    let links = each(size, |at| format!("(if p{at} {} {})", way("y", at), way("z", at)));
    problem("(defstub f (x) t)", format!("(implies (and {links}) (equal (f x0) (f x{size})))"))
}

fn chain(size: usize) -> Problem {
    let links = each(size, |at| format!("(natp x{at}) (< x{at} x{})", at + 1));
    problem("", format!("(implies (and {links} (natp x{size})) (<= {size} x{size}))"))
}

/// If no point of a grid is above the mean of its neighbours, the middle is no higher than the border.
fn grid(size: usize) -> Problem {
    let fact = |row: usize, column: usize| match [row, column].iter().any(|&at| at == 0 || at == size) {
        true => format!("(<= x{row}-{column} top)"),
        false => {
            let (up, down, left, right) = (row - 1, row + 1, column - 1, column + 1);
            format!("(<= (* 4 x{row}-{column}) (+ x{up}-{column} x{down}-{column} x{row}-{left} x{row}-{right}))")
        }
    };
    let facts = each(size + 1, |row| each(size + 1, |column| fact(row, column)));
    problem("", format!("(implies (and {facts}) (<= x{0}-{0} top))", size / 2))
}
