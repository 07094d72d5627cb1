//! Arrays and fast alists in constant time, and other shortcuts that only the top level takes.
//!
//! Both are plain alists. One that is searched often gets a hash table, known by the address of its first pair. When
//! an extension of it is searched, the table moves on to that. An older version is still right, and only slower.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::limits::Meter;
use super::shortcuts::{Answer, Miss, Shortcut, require};
use crate::value::{Cons, Value};

/// How many alists have tables at once.
const MOST_INDEXES: usize = 32;

/// A table is made once searches have walked this many times as far as making it will.
const WALKS_BEFORE_A_TABLE: usize = 4;

/// An alist this short is just searched.
const SHORT: usize = 12;

/// Integer keys below this many times the length of an alist are kept in a vector.
const SPARSEST: usize = 8;

/// So are the subscripts of an array, up to this many. A larger array may have few entries.
const LARGEST_DENSE: usize = 1 << 16;

/// What is known of an alist.
#[derive(Default)]
struct Index {
    /// The alist. Holding it keeps its address from being used again.
    alist: Value,
    /// The first entry for each key, with the small naturals and the other integers apart.
    numbered: Vec<Value>,
    integers: FxHashMap<i64, Value>,
    others: FxHashMap<Value, Value>,
    length: usize,
    /// Whether it has an atom among its entries, or does not end in `nil`.
    improper: bool,
    /// For one dimension and for two, whether some key but `:header` is no index, and the bounds that hold the others.
    strays: [bool; 2],
    bounds: [i64; 3],
    /// What its header says, if that is well formed.
    header: Option<Header>,
}

impl Index {
    fn add(&mut self, entry: &Value) {
        let key = entry.car();
        self.length += 1;
        let natural = |value: &Value| value.as_i64().filter(|&number| (0..i64::MAX).contains(&number));
        if let Some(at) = natural(key) {
            (self.strays[1], self.bounds[0]) = (true, self.bounds[0].max(at + 1));
        } else if !entry.is_cons() {
            self.improper = true;
            return;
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
            Some((_, at)) if at < self.numbered.len() => self.numbered[at] = entry.clone(),
            Some((_, at)) if at < size.max(SPARSEST * self.length) => {
                self.numbered.resize_with(at, Value::default);
                self.numbered.push(entry.clone());
            }
            Some((number, _)) => _ = self.integers.insert(number, entry.clone()),
            None => _ = self.others.insert(key.clone(), entry.clone()),
        }
    }

    /// The vector only grows, so what it has for a key is newer than what the map has.
    #[inline]
    fn get(&self, key: &Value) -> &Value {
        let found = match key.as_i64() {
            Some(number) => self
                .numbered
                .get(number as usize)
                .filter(|entry| entry.is_cons())
                .or_else(|| self.integers.get(&number)),
            None => self.others.get(key),
        };
        found.unwrap_or(&Value::NIL)
    }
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

/// Drops the tables, at the end of an evaluation.
pub fn forget() {
    INDEXES.take();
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
    #[inline]
    fn of(&mut self, alist: &Value, meter: &mut Meter) -> Answer<&Index> {
        match self.all.first().and_then(|latest| address(&latest.alist)) {
            latest @ Some(_) if latest == address(alist) => {}
            latest @ Some(_) if latest == address(alist.cdr()) => {
                self.all[0].add(alist.car());
                self.all[0].alist = alist.clone();
            }
            _ => self.bring_forward(alist, meter)?,
        }
        Ok(&self.all[0])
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
    fn search(&mut self, key: &Value, alist: &Value, meter: &mut Meter) -> Answer {
        if self
            .all
            .first()
            .is_some_and(|latest| latest.alist.is_cons() && address(&latest.alist) == address(alist.cdr()))
        {
            return Ok(self.of(alist, meter)?.get(key).clone());
        }
        let (mut rest, mut walked) = (alist, 0);
        let found = loop {
            match rest.as_cons() {
                _ if self.position(rest).is_some() => return Ok(self.of(alist, meter)?.get(key).clone()),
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
    fn new(name: &Value, index: &'a Index, rank: usize) -> Option<Array<'a>> {
        let header = index.header.as_ref().filter(|header| header.rank == rank)?;
        let ([rows, columns], bounds) = (header.sizes, index.bounds);
        let holds = if rank == 1 { bounds[0] <= rows } else { bounds[1] <= rows && bounds[2] <= columns };
        let is_proper = name.as_symbol().is_some() && !index.improper && !index.strays[rank - 1];
        (holds && is_proper).then_some(Array { index, header })
    }

    /// The key for subscripts, if they are within the array.
    #[inline(always)]
    fn key(&self, subscripts: &[Value]) -> Answer {
        require(
            subscripts
                .iter()
                .zip(self.header.sizes)
                .all(|(at, size)| at.as_i64().is_some_and(|at| (0..size).contains(&at))),
        )?;
        Ok(if let [row, column] = subscripts {
            Value::cons(row.clone(), column.clone())
        } else {
            Value::Int(subscripts[0].as_i64().unwrap_or(0))
        })
    }

    /// The header, and then in order the entries that are not the default.
    fn compressed(&self, rank: usize, meter: &mut Meter) -> Answer {
        let order = option(&self.header.entry, sym!(":ORDER").into()).filter(|_| rank == 1);
        if order.is_some_and(|order| order.is_nil() || order.is(sym!(":NONE"))) {
            return Ok(self.index.alist.clone());
        }
        let all = self
            .index
            .numbered
            .iter()
            .chain(self.index.integers.values())
            .chain(self.index.others.values())
            .filter(|entry| entry.is_cons());
        let is_kept = |entry: &&Value| {
            std::ptr::eq(self.index.get(entry.car()), *entry)
                && !entry.car().is(sym!(":HEADER"))
                && *entry.cdr() != self.header.default
        };
        let mut entries: Vec<&Value> = all.filter(is_kept).collect();
        meter.charge(self.index.length as u64)?;
        entries.sort_by(|one, other| one.car().lexorder(other.car()));
        if order.is_some_and(|order| order.is(sym!(">"))) {
            entries.reverse();
        }
        Ok(Value::list([&self.header.entry].into_iter().chain(entries).cloned()))
    }
}

/// Runs `job` on the array that the arguments start with, and declines if it is none.
#[inline]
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
        Ok(array
            .index
            .get(&array.key(&args[2..2 + RANK])?)
            .as_cons()
            .map_or(&array.header.default, |entry| entry.1)
            .clone())
    })
}

fn write<const RANK: usize>(args: &[Value], meter: &mut Meter) -> Answer {
    let mut is_full = false;
    let longer = with_array(args, RANK, meter, |array, _| {
        is_full = array.index.length as i64 >= array.header.most;
        Ok(Value::cons(Value::cons(array.key(&args[2..2 + RANK])?, args[2 + RANK].clone()), args[1].clone()))
    });
    if is_full { compress(&[args[0].clone(), longer?], RANK, meter) } else { longer }
}

fn compress(args: &[Value], rank: usize, meter: &mut Meter) -> Answer {
    with_array(args, rank, meter, |array, meter| array.compressed(rank, meter))
}

fn search(args: &[Value], meter: &mut Meter) -> Answer {
    INDEXES.with_borrow_mut(|indexes| indexes.search(&args[0], &args[1], meter))
}

fn concatenate(args: &[Value], meter: &mut Meter) -> Answer {
    let (first, second) = args[0].as_bytes().zip(args[1].as_bytes()).ok_or(Miss::Declined)?;
    // Steps are how the memory that it takes comes to be weighed.
    meter.charge((first.len() + second.len()) as u64 / 64)?;
    Ok(Value::from_bytes([first, second].concat()))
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
    ("STRING-APPEND", 2, concatenate),
    ("EXPLODE-NONNEGATIVE-INTEGER", 3, digits),
];
