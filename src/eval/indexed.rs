//! Arrays and fast alists in constant time, and other shortcuts that only the top level takes.
//!
//! Both are plain alists. One that is searched often gets a hash table, known by the address of its first pair. When
//! an extension of it is searched, the table moves on to that. An older version is still right, and only slower.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::limits::Meter;
use super::shortcuts::{Answer, Miss, Shortcut, fits, require};
use crate::value::{Cons, Shape, Value};

/// How many alists have tables at once.
const MOST_INDEXES: usize = 32;

/// Tables outlast an evaluation, so that a large constant is indexed once, while their alists have this many entries in all.
const MOST_KEPT: usize = 1 << 17;

/// A table is made once searches have walked this many times as far as making it will.
const WALKS_BEFORE_A_TABLE: usize = 4;

/// An alist this short is just searched.
const SHORT: usize = 12;

/// Integer keys below this many times the length of an alist are kept in a vector.
const SPARSEST: usize = 4;

/// So are the subscripts of an array, up to this many. A larger array may have few entries.
const LARGEST_DENSE: usize = 1 << 16;

/// What is known of an alist.
#[derive(Default)]
struct Index {
    /// The first entry for each key, with the small naturals and the other integers apart.
    numbered: Vec<Option<Rc<Cons>>>,
    integers: FxHashMap<i64, Rc<Cons>>,
    others: FxHashMap<Value, Rc<Cons>>,
    length: usize,
    /// Whether it has an atom among its entries, or does not end in `nil`.
    improper: bool,
    /// For one dimension and for two, whether some key but `:header` is no index, and the bounds that hold the others.
    strays: [bool; 2],
    bounds: [i64; 3],
    /// What its header says, if that is well formed.
    header: Option<Header>,
    /// The alist. Holding it keeps its address from being used again. Dropped last, it frees its entries in one pass.
    alist: Value,
}

impl Index {
    #[inline(always)]
    fn add(&mut self, entry: &Value) {
        self.length += 1;
        if let Value::Cons(_, entry) = entry
            && let Value::Int(at) = entry.car
            && let Some(slot) = self.numbered.get_mut(at as usize)
        {
            *slot = Some(Rc::clone(entry));
            (self.strays[1], self.bounds[0]) = (true, self.bounds[0].max(at + 1));
        } else {
            self.add_beyond_the_vector(entry);
        }
    }

    fn add_beyond_the_vector(&mut self, entry: &Value) {
        let Value::Cons(_, pair) = entry else { return self.improper = true };
        let (key, pair) = (&pair.car, Rc::clone(pair));
        let natural = |value: &Value| value.as_i64().filter(|&number| (0..i64::MAX).contains(&number));
        if let Some(at) = natural(key) {
            (self.strays[1], self.bounds[0]) = (true, self.bounds[0].max(at + 1));
        } else if key.is(sym!(":HEADER")) {
            self.header = Header::read(entry);
        } else {
            let found = natural(key.car()).zip(natural(key.cdr()));
            self.strays = [true, self.strays[1] || found.is_none()];
            let (row, column) = found.unwrap_or((-1, -1));
            self.bounds = [self.bounds[0], self.bounds[1].max(row + 1), self.bounds[2].max(column + 1)];
        }
        let size = self.header.as_ref().map_or(0, |header| LARGEST_DENSE.min(header.sizes[0] as usize));
        match key.as_i64().map(|number| (number, number as usize)) {
            Some((_, at)) if at < size.max(SPARSEST * self.length) => {
                self.numbered.resize(size.max(2 * self.numbered.len()).max(at + 1), None);
                self.numbered[at] = Some(pair);
                // What the vector now covers leaves the map, so that a search looks in one of them.
                let covered = self.numbered.len();
                for (at, entry) in self.integers.extract_if(|&at, _| (at as usize) < covered) {
                    self.numbered[at as usize].get_or_insert(entry);
                }
            }
            Some((number, _)) => _ = self.integers.insert(number, pair),
            None => _ = self.others.insert(key.clone(), pair),
        }
    }

    #[inline(always)]
    fn get(&self, key: &Value) -> Option<&Rc<Cons>> {
        key.as_i64().map_or_else(|| self.others.get(key), |at| self.numbered(at))
    }

    #[inline(always)]
    fn numbered(&self, at: i64) -> Option<&Rc<Cons>> {
        self.numbered.get(at as usize).map_or_else(|| self.integers.get(&at), Option::as_ref)
    }

    #[inline(always)]
    fn entry(&self, key: &Value) -> Value {
        self.get(key).map_or(Value::NIL, whole)
    }
}

#[inline(always)]
fn whole(pair: &Rc<Cons>) -> Value {
    Value::Cons(Shape::of_pair(&pair.car, &pair.cdr), Rc::clone(pair))
}

#[derive(Default)]
struct Indexes {
    /// The latest used first.
    all: Vec<Index>,
    /// How far searches have walked since a table was last made.
    walked: usize,
}

thread_local! {
    static INDEXES: RefCell<Indexes> = RefCell::default();
}

/// Drops all but the latest tables, at the end of an evaluation.
pub fn trim() {
    INDEXES.with_borrow_mut(|indexes| {
        let mut total = 0;
        indexes.all.retain(|index| {
            total += index.length;
            total <= MOST_KEPT
        });
        indexes.walked = 0;
    });
}

fn address(list: &Value) -> Option<*const Cons> {
    if let Value::Cons(_, pair) = list { Some(Rc::as_ptr(pair)) } else { None }
}

impl Indexes {
    /// The table of this very list. A table holds its list, so a pair with one owner has none.
    fn position(&self, list: &Value) -> Option<usize> {
        let Value::Cons(_, pair) = list else { return None };
        (Rc::strong_count(pair) > 1)
            .then(|| self.all.iter().position(|index| address(&index.alist) == address(list)))?
    }

    /// The table of an alist. Most often it is the latest, or that with one more entry.
    #[inline(always)]
    fn of(&mut self, alist: &Value, meter: &mut Meter) -> Answer<&Index> {
        if !self.follow(alist) {
            self.bring_forward(alist, meter)?;
        }
        Ok(&self.all[0])
    }

    /// Whether the latest table is that of an alist, once it has moved on by an entry if that is all that it lacks.
    #[inline(always)]
    fn follow(&mut self, alist: &Value) -> bool {
        let (Some(index), Value::Cons(shape, pair)) = (self.all.first_mut(), alist) else { return false };
        let Value::Cons(latest_shape, latest) = &mut index.alist else { return false };
        if address(&pair.cdr) == Some(Rc::as_ptr(latest)) {
            (*latest_shape, *latest) = (*shape, Rc::clone(pair));
            index.add(&pair.car);
            return true;
        }
        Rc::ptr_eq(latest, pair)
    }

    /// Makes the latest table that of an alist: its own, or that of a tail moved on, or a new one.
    fn bring_forward(&mut self, alist: &Value, meter: &mut Meter) -> Answer<()> {
        let (mut newer, mut rest) = (smallvec::SmallVec::<[&Value; 4]>::new(), alist);
        loop {
            if let Some(at) = self.position(rest) {
                if at > 0 {
                    self.all[..=at].rotate_right(1);
                }
                break;
            }
            let Some((entry, tail)) = rest.as_cons() else {
                self.all.truncate(MOST_INDEXES - 1);
                self.all.insert(0, Index { improper: !rest.is_nil(), ..Index::default() });
                self.walked = 0;
                break;
            };
            newer.push(entry);
            rest = tail;
        }
        let index = &mut self.all[0];
        if !newer.is_empty() {
            meter.charge(newer.len() as u64)?;
            newer.into_iter().rev().for_each(|entry| index.add(entry));
            index.alist = alist.clone();
        }
        Ok(())
    }

    /// The first entry for a key, by a table if there is one or it is time for one.
    #[inline(never)]
    fn search(&mut self, key: &Value, alist: &Value, meter: &mut Meter) -> Answer {
        let (mut rest, mut walked) = (alist, 0);
        let found = loop {
            match rest.as_cons() {
                _ if self.position(rest).is_some() => return Ok(self.of(alist, meter)?.entry(key)),
                Some((entry, _)) if entry.is_cons() && entry.car() == key => break entry.clone(),
                Some((_, tail)) => (rest, walked) = (tail, walked + 1),
                None => break Value::NIL,
            }
        };
        meter.charge(walked as u64 / 4)?;
        if walked > SHORT {
            self.walked += walked;
            if self.walked > WALKS_BEFORE_A_TABLE * walked
                && alist.iter().nth(self.walked / WALKS_BEFORE_A_TABLE).is_none()
            {
                self.of(alist, meter)?;
            }
        }
        Ok(found)
    }
}

/// The header of an array.
struct Header {
    entry: Value,
    /// How many dimensions it has, and their sizes.
    rank: usize,
    sizes: [i64; 2],
    most: i64,
    default: Value,
}

impl Header {
    fn read(entry: &Value) -> Option<Header> {
        let mut rest = entry.cdr();
        while let Some((key, tail)) = rest.as_cons() {
            key.as_symbol().filter(|key| key.is_keyword())?;
            rest = tail.as_cons()?.1;
        }
        let (given, most) =
            (option(entry, sym!(":DIMENSIONS").into())?, option(entry, sym!(":MAXIMUM-LENGTH").into())?.as_i64()?);
        let rank = given.iter().count();
        let sizes = [given.car().as_i64()?, if rank == 1 { 1 } else { given.nth(1).as_i64()? }];
        let is_shaped = rest.is_nil() && given.final_cdr().is_nil() && sizes.iter().all(|&size| size > 0);
        let is_small = sizes[0].checked_mul(sizes[1])? < most && most <= i64::from(i32::MAX);
        let default = option(entry, sym!(":DEFAULT").into()).cloned().unwrap_or_default();
        (is_shaped && is_small).then(|| Header { entry: entry.clone(), rank, sizes, most, default })
    }
}

/// An alist of which `array1p` or `array2p` holds.
struct Array<'a> {
    index: &'a Index,
    header: &'a Header,
}

fn option(header: &Value, key: Value) -> Option<&Value> {
    let mut rest = header.cdr();
    while rest.is_cons() && *rest.car() != key {
        rest = rest.cdr().cdr();
    }
    rest.is_cons().then(|| rest.nth(1))
}

impl<'a> Array<'a> {
    /// The array, if `array1p` or `array2p`, for this rank, holds of it.
    #[inline(always)]
    fn new(name: &Value, index: &'a Index, rank: usize) -> Option<Array<'a>> {
        let header = index.header.as_ref().filter(|header| header.rank == rank)?;
        let ([rows, columns], bounds) = (header.sizes, index.bounds);
        let holds = if rank == 1 { bounds[0] <= rows } else { bounds[1] <= rows && bounds[2] <= columns };
        let is_proper = name.as_symbol().is_some() && !index.improper && !index.strays[rank - 1];
        (holds && is_proper).then_some(Array { index, header })
    }

    /// The subscripts among the arguments of a call, if they are within the array.
    #[inline(always)]
    fn subscripts<const RANK: usize>(&self, args: &[Value]) -> Answer<[i64; RANK]> {
        let all: [i64; RANK] = std::array::from_fn(|at| args[2 + at].as_i64().unwrap_or(-1));
        require(all.iter().zip(self.header.sizes).all(|(at, size)| (0..size).contains(at))).map(|()| all)
    }

    /// The header, and then in order the entries that are not the default.
    fn compressed(&self, rank: usize, meter: &mut Meter) -> Answer {
        let order = option(&self.header.entry, sym!(":ORDER").into()).filter(|_| rank == 1);
        if order.is_some_and(|order| order.is_nil() || order.is(sym!(":NONE"))) {
            return Ok(self.index.alist.clone());
        }
        let Index { numbered, integers, others, .. } = self.index;
        let all = numbered.iter().flatten().chain(integers.values()).chain(others.values());
        let is_kept = |entry: &&Rc<Cons>| !entry.car.is(sym!(":HEADER")) && entry.cdr != self.header.default;
        let mut entries: Vec<&Rc<Cons>> = all.filter(is_kept).collect();
        meter.charge(self.index.length as u64)?;
        entries.sort_by(|one, other| one.car.lexorder(&other.car));
        if order.is_some_and(|order| order.is(sym!(">"))) {
            entries.reverse();
        }
        Ok(Value::list([self.header.entry.clone()].into_iter().chain(entries.into_iter().map(whole))))
    }
}

/// Runs `job` on the array that the arguments start with, and declines if it is none.
#[inline(always)]
fn with_array(
    args: &[Value],
    rank: usize,
    meter: &mut Meter,
    job: impl FnOnce(&Array, &mut Meter) -> Answer,
) -> Answer {
    require(args[1].is_cons())?;
    INDEXES.with_borrow_mut(|indexes| {
        job(&Array::new(&args[0], indexes.of(&args[1], meter)?, rank).ok_or(Miss::Declined)?, meter)
    })
}

fn with_either(args: &[Value], meter: &mut Meter, job: impl Fn(&Array) -> Value) -> Answer {
    with_array(args, 1, meter, |array, _| Ok(job(array)))
        .or_else(|_| with_array(args, 2, meter, |array, _| Ok(job(array))))
}

fn read<const RANK: usize>(args: &[Value], meter: &mut Meter) -> Answer {
    with_array(args, RANK, meter, |array, _| {
        let entry = match array.subscripts::<RANK>(args)?[..] {
            [row, column] => array.index.get(&Value::cons(row.into(), column.into())),
            ref at => array.index.numbered(at[0]),
        };
        Ok(entry.map_or(&array.header.default, |entry| &entry.cdr).clone())
    })
}

fn write<const RANK: usize>(args: &[Value], meter: &mut Meter) -> Answer {
    let mut is_full = false;
    let longer = with_array(args, RANK, meter, |array, _| {
        is_full = array.index.length as i64 >= array.header.most;
        let key = match array.subscripts::<RANK>(args)?[..] {
            [row, column] => Value::cons(row.into(), column.into()),
            ref at => at[0].into(),
        };
        Ok(Value::cons(Value::cons(key, args[2 + RANK].clone()), args[1].clone()))
    });
    if is_full { compress(&[args[0].clone(), longer?], RANK, meter) } else { longer }
}

fn compress(args: &[Value], rank: usize, meter: &mut Meter) -> Answer {
    with_array(args, rank, meter, |array, meter| array.compressed(rank, meter))
}

fn search(args: &[Value], meter: &mut Meter) -> Answer {
    INDEXES.with_borrow_mut(|indexes| match indexes.follow(&args[1]) {
        true => Ok(indexes.all[0].entry(&args[0])),
        false => indexes.search(&args[0], &args[1], meter),
    })
}

/// An alist, which loses its table, and that of the version before if the table has not moved on yet.
fn free(args: &[Value], _: &mut Meter) -> Answer {
    let freed = [address(&args[0]), address(args[0].cdr())];
    INDEXES.with_borrow_mut(|indexes| indexes.all.retain(|index| !freed.contains(&address(&index.alist))));
    Ok(args[0].clone())
}

fn concatenate(args: &[Value], meter: &mut Meter) -> Answer {
    let (first, second) = args[0].as_bytes().zip(args[1].as_bytes()).ok_or(Miss::Declined)?;
    // Steps are how the memory that it takes comes to be weighed.
    meter.charge((first.len() + second.len()) as u64 / 64)?;
    Ok(Value::from_bytes([first, second].concat()))
}

/// One half of each entry of an alist. The definition would recur as deep as the alist is long.
fn halves(alist: &Value, half: impl Fn(&Value) -> &Value, meter: &mut Meter) -> Answer {
    require(fits(Shape::PAIRS, alist, meter)?)?;
    let mut length = 0;
    let halves = Value::list(alist.iter().inspect(|_| length += 1).map(|entry| half(entry).clone()));
    Ok(meter.charge(length).map(|()| halves)?)
}

fn digits(args: &[Value], meter: &mut Meter) -> Answer {
    let mut number =
        args[0].as_i64().filter(|&number| number > 0 && args[1] == Value::Int(10)).ok_or(Miss::Declined)?;
    let mut digits = args[2].clone();
    while number > 0 {
        meter.charge(1)?;
        (digits, number) = (Value::cons(Value::Char(b'0' + (number % 10) as u8), digits), number / 10);
    }
    Ok(digits)
}

/// The shortcuts that no proof depends on.
pub const AT_THE_TOP_LEVEL: &[Shortcut] = &[
    ("HONS-GET", 2, search),
    ("HONS-ASSOC-EQUAL", 2, search),
    ("FAST-ALIST-FREE", 1, free),
    ("ARRAY1P", 2, |a, meter| with_array(a, 1, meter, |_, _| Ok(Value::T))),
    ("ARRAY2P", 2, |a, meter| with_array(a, 2, meter, |_, _| Ok(Value::T))),
    ("HEADER", 2, |a, meter| with_either(a, meter, |array| array.header.entry.clone())),
    ("DEFAULT", 2, |a, meter| with_either(a, meter, |array| array.header.default.clone())),
    ("MAXIMUM-LENGTH", 2, |a, meter| with_either(a, meter, |array| Value::Int(array.header.most))),
    ("DIMENSIONS", 2, |a, meter| {
        with_either(a, meter, |array| {
            option(&array.header.entry, sym!(":DIMENSIONS").into()).cloned().unwrap_or_default()
        })
    }),
    ("AREF1", 3, read::<1>),
    ("AREF2", 4, read::<2>),
    ("ASET1", 4, write::<1>),
    ("ASET2", 5, write::<2>),
    ("COMPRESS1", 2, |a, meter| compress(a, 1, meter)),
    ("COMPRESS2", 2, |a, meter| compress(a, 2, meter)),
    ("STRIP-CARS", 1, |a, meter| halves(&a[0], Value::car, meter)),
    ("STRIP-CDRS", 1, |a, meter| halves(&a[0], Value::cdr, meter)),
    ("STRING-APPEND", 2, concatenate),
    ("EXPLODE-NONNEGATIVE-INTEGER", 3, digits),
];
