//! Where the parts of a form stand in its text, so that a fault can be shown at the part that has it.
//!
//! Macros pass the parts of their arguments on as they are, so a part is known by its address. Nothing is recorded
//! while forms are accepted: a faulty form is read a second time.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Value;

/// A part of a form that has a fault, or that holds the part that has.
#[derive(Clone, Debug)]
pub struct Culprit {
    /// Where it lay, which tells one occurrence of an atom from another. It is never followed.
    address: usize,
    value: Value,
}

impl Culprit {
    /// This very part.
    pub fn of(part: &Value) -> Culprit {
        Culprit { address: address_of(part), value: part.clone() }
    }
}

pub(super) fn address_of(part: &Value) -> usize {
    std::ptr::from_ref(part).addr()
}

fn is_same(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Cons(_, one), Value::Cons(_, other)) => Rc::ptr_eq(one, other),
        _ => one == other,
    }
}

/// The parts of a form, each before its own parts, with the bytes of the text that it was read from.
pub struct Places<'a>(Vec<(&'a Value, Range<usize>)>);

impl<'a> Places<'a> {
    /// Those of `form`, given a second reading of it and the bytes of each element of that, by address.
    pub(super) fn new(
        form: &'a Value,
        whole: Range<usize>,
        copy: &Value,
        extents: &FxHashMap<usize, Range<usize>>,
    ) -> Places<'a> {
        let (mut places, mut pending) = (vec![(form, whole)], vec![(form, copy)]);
        while let Some((part, copy)) = pending.pop() {
            places.extend(extents.get(&address_of(copy)).map(|extent| (part, extent.clone())));
            // What `#.` gave is shared by both readings, and is not in the text.
            if let Some((own, copied)) = part.as_cons().zip(copy.as_cons()).filter(|_| !is_same(part, copy)) {
                pending.extend([(own.1, copied.1), (own.0, copied.0)]);
            }
        }
        Places(places)
    }

    /// The parts, the whole form first.
    pub fn parts(&self) -> &[(&'a Value, Range<usize>)] {
        &self.0
    }

    /// The bytes of the first of the culprits that is in the text. Each culprit holds those before it.
    pub fn find(&self, trail: &[Culprit]) -> Range<usize> {
        let key = |value: &Value, address: usize| match value {
            Value::Cons(_, pair) => Rc::as_ptr(pair).addr() + 1,
            _ => address,
        };
        let known: FxHashMap<usize, usize> =
            self.0.iter().enumerate().map(|(at, place)| (key(place.0, address_of(place.0)), at)).collect();
        let exactly = |culprit: &Culprit| {
            let place = &self.0[*known.get(&key(&culprit.value, culprit.address))?];
            is_same(place.0, &culprit.value).then(|| place.1.clone())
        };
        let found = trail.iter().enumerate().find_map(|(at, culprit)| Some((at, exactly(culprit)?)));
        let (at, around) = found.unwrap_or((trail.len(), self.0[0].1.clone()));
        // A macro has copied an atom, so its first occurrence must do.
        let atom = trail[..at].first().map(|culprit| &culprit.value).filter(|value| !value.is_cons());
        let copied = self.0.iter().find(|place| around.contains(&place.1.start) && Some(place.0) == atom);
        copied.map_or(around, |place| place.1.clone())
    }
}
