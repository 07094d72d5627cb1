//! Seeded source text: values of every kind, and terms full of loops that pay no heed to guards.

use fastrand::Rng;

/// The functions that the terms call.
pub const FUNCTIONS: &str = "
    (defun$ triple (n) (* 3 n))
    (defun$ size (x) (if (atom x) 1 (+ (size (car x)) (size (cdr x)))))
    (defun$ flip (x acc) (if (consp x) (flip (cdr x) (cons (car x) acc)) acc))
    (defun$ weave (x y) (declare (xargs :measure (+ (len x) (len y)))) (if (consp x) (cons (car x) (weave y (cdr x))) y))
    (defun$ halve (n) (declare (xargs :guard (integerp n))) (floor n 2))
    (defun$ twice-over (fn x) (apply$ fn (list (apply$ fn (list x)))))";

const NUMBERS: &str = "0 1 2 3 7 -1 -2 -7 63 64 -64 4294967296 3037000500 4611686018427387904 9223372036854775807 \
    -9223372036854775808 9223372036854775808 -100000000000000000000 1/2 -5/3";

const ATOMS: [&str; 8] = ["nil", "t", "a", ":key", "\"ab\"", "\"\"", "#\\x", "#c(1 2)"];

/// Calls, where `N` stands for a term that is likely a number, `L` a list, `S` a small integer and `X` anything.
const ON_NUMBERS: &str = "+ N N,- N N,* N N,- N,+ 1 N,/ N N,floor N N,mod N N,truncate N N,rem N N,mod N 7,floor N 3,\
    logand N N,logior N N,logxor N N,ash N S,expt N S,abs N,max N N,len L,length X,nfix X,triple N,size X,halve N,\
    char-code X,twice-over 'triple N";
const ON_LISTS: &str = "cons X L,append L L,revappend L L,cdr L,list X X,flip L L,weave L L,take S L,nthcdr S L,\
    true-list-fix X,remove-equal X L,from-to-by S S S,tails L,loop$-as (list L L ),collect$ 'triple L,\
    when$ 'consp (until$ 'stringp L )";
const ON_ANYTHING: &str = "< N N,<= N N,equal X X,consp X,integerp X,rationalp X,acl2-numberp X,symbolp X,stringp X,\
    evenp N,oddp N,zp X,not X,and X X,or X X,if X X X,car L,nth S L,mv-nth S L,member-equal X L,true-listp X,integer-listp L,\
    apply$ 'size L,let ((a X )) (cons a X )";

fn pick<'a>(rng: &mut Rng, items: impl Iterator<Item = &'a str>) -> &'a str {
    rng.choice(items.collect::<Vec<_>>()).unwrap()
}

/// A value, as it is written inside a quotation.
pub fn value(rng: &mut Rng, kind: &str) -> String {
    match kind {
        "S" => rng.i32(-2..6).to_string(),
        "N" => pick(rng, NUMBERS.split_whitespace()).into(),
        "L" => {
            let kind = if rng.bool() { "N" } else { "X" };
            let items: Vec<String> = (0..rng.usize(..4)).map(|_| value(rng, kind)).collect();
            let end = if !items.is_empty() && rng.u8(..8) == 0 { " . 5" } else { "" };
            format!("({}{end})", items.join(" "))
        }
        _ => match pick(rng, ["S", "N", "L", "X"].into_iter()) {
            "X" => rng.choice(ATOMS).unwrap().into(),
            kind => value(rng, kind),
        },
    }
}

/// A term over the variables.
pub fn term(rng: &mut Rng, kind: &str, depth: usize, scope: &[&str]) -> String {
    let kind =
        if kind == "X" || kind != "S" && rng.u8(..12) == 0 { pick(rng, ["N", "L", "X"].into_iter()) } else { kind };
    if kind == "S" || depth == 0 || rng.u8(..8) == 0 {
        let variable = rng.choice(scope).filter(|_| kind != "S" && rng.bool());
        return variable.map_or_else(|| format!("'{}", value(rng, kind)), |name| (*name).into());
    }
    if rng.u8(..4) == 0 {
        return for_loop(rng, kind, depth, scope);
    }
    if depth > 1 && rng.u8(..6) == 0 {
        return do_loop(rng, kind, depth, scope);
    }
    let calls = match kind {
        "N" => ON_NUMBERS,
        "L" => ON_LISTS,
        _ => ON_ANYTHING,
    };
    let words = pick(rng, calls.split(',')).split(' ');
    let fill =
        |word| if matches!(word, "N" | "L" | "S" | "X") { term(rng, word, depth - 1, scope) } else { word.into() };
    format!("({})", words.map(fill).collect::<Vec<String>>().join(" "))
}

/// A `FOR` loop whose value is of this kind.
pub fn for_loop(rng: &mut Rng, kind: &str, depth: usize, scope: &[&str]) -> String {
    let variables = &["x", "y", "z"][rng.usize(..2)..][..rng.usize(1..3)];
    let target = |variable| match pick(rng, ["in", "in", "on", "from"].into_iter()) {
        "from" => format!("{variable} from {} to {} by {}", rng.i32(-2..2), rng.i32(..).rem_euclid(7), rng.i32(1..3)),
        style => format!("{variable} {style} {}", term(rng, "L", depth - 1, scope)),
    };
    let mut text = format!("(loop$ for {}", variables.iter().map(target).collect::<Vec<_>>().join(" as "));
    let inner = [scope, variables].concat();
    let (operator, body) = match kind {
        "N" => ("sum", "N"),
        "L" => rng.choice([("collect", "X"), ("append", "L")]).unwrap(),
        _ => rng.choice([("always", "X"), ("thereis", "X")]).unwrap(),
    };
    for filter in ["until", "when"] {
        if rng.u8(..4) == 0 && (filter == "until" || kind != "X") {
            text += &format!(" {filter} {}", term(rng, "X", depth - 1, &inner));
        }
    }
    format!("{text} {operator} {})", term(rng, body, depth - 1, &inner))
}

/// A `DO` loop, whose measure need not fall.
pub fn do_loop(rng: &mut Rng, kind: &str, depth: usize, scope: &[&str]) -> String {
    let (start, test, step, measure) = *rng
        .choice(&[
            ("L", "(consp u)", "(cdr u)", "(len u)"),
            ("L", "(consp u)", "(cddr u)", "(acl2-count u)"),
            ("L", "(consp u)", "(if (consp (car u)) u (cdr u))", "(len u)"),
            ("L", "(consp u)", "(cdr u)", "(list (len u) (size v))"),
            ("S", "(posp u)", "(- u 1)", "(triple u)"),
            ("S", "(< u 4)", "(+ u 1)", "(nfix (- 3 u))"),
        ])
        .unwrap();
    let [first, total] = [start, kind].map(|kind| term(rng, kind, depth - 2, scope));
    let inner = [scope, &["u", "v"]].concat();
    let [stop, next, last] = ["X", kind, kind].map(|kind| term(rng, kind, depth - 2, &inner));
    let [exit, other] =
        [(); 2].map(|()| pick(rng, ["(return v)", "(loop-finish)", "(progn (setq v u) (loop-finish))"].into_iter()));
    let finally = if rng.bool() { format!("finally (return {last})") } else { String::new() };
    let assign = if rng.bool() {
        format!("(progn (setq v {next}) (setq u {step}))")
    } else {
        format!("(mv-setq (u v) (mv {step} {next}))")
    };
    format!(
        "(loop$ with u = {first} with v = {total} do :measure {measure} (cond ((not {test}) {exit}) ((stringp {stop}) {other}) (t {assign})) {finally})"
    )
}
