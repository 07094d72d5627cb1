//! The parameter list of a macro.

use crate::translate::form::{brief, elements, keyword_pairs};
use crate::translate::{Result, Wanted, names};
use crate::value::{Symbol, Value};

/// An `&optional` or `&key` parameter.
struct Optional {
    name: Symbol,
    keyword: Symbol,
    default: Value,
    /// The variable that says whether the argument was given.
    supplied: Option<Symbol>,
}

impl Optional {
    fn parse(form: &Value, is_key: bool) -> Result<Optional> {
        let parts = if form.is_cons() { elements(form)? } else { vec![form.clone()] };
        let default = match parts.get(1) {
            _ if parts.len() > 3 => None,
            Some(default) => default.as_quoted().cloned(),
            None => Some(Value::NIL),
        };
        let Some(default) = default else {
            illegal!("the parameter {} is not (name 'default supplied-p), with a quoted default", brief(form));
        };
        let renamed = parts[0].car().as_symbol().filter(|key| is_key && key.is_keyword());
        let name = names::variable(if renamed.is_some() { parts[0].nth(1) } else { &parts[0] })?;
        let keyword = renamed.unwrap_or_else(|| Symbol::keyword(name.name()));
        Ok(Optional { name, keyword, default, supplied: parts.get(2).map(names::variable).transpose()? })
    }

    fn bind(&self, given: Option<&Value>, bindings: &mut Vec<(Symbol, Value)>) {
        bindings.push((self.name, given.unwrap_or(&self.default).clone()));
        bindings.extend(self.supplied.map(|supplied| (supplied, given.is_some().into())));
    }
}

/// A parsed parameter list.
#[derive(Default)]
pub struct LambdaList {
    whole: Option<Symbol>,
    required: Vec<Symbol>,
    optional: Vec<Optional>,
    rest: Option<Symbol>,
    keys: Option<Vec<Optional>>,
    other_keys: bool,
}

impl LambdaList {
    pub fn parse(form: &Value) -> Result<LambdaList> {
        let items = elements(form)?;
        let is_marker = |item: &Value| item.as_symbol().is_some_and(|name| name.name().starts_with('&'));
        let mut list = LambdaList::default();
        let mut items = items.as_slice();
        if let [marker, name, rest @ ..] = items
            && marker.is(sym!("&WHOLE"))
        {
            list.whole = Some(names::variable(name)?);
            items = rest;
        }
        let mut stage = 0;
        for section in items.chunk_by(|_, next| !is_marker(next)) {
            let marker = section[0].as_symbol().filter(|name| is_marker(&section[0]) && name.is_in_acl2());
            let optionals =
                |is_key| -> Result<_> { section[1..].iter().map(|item| Optional::parse(item, is_key)).collect() };
            match (marker.map(Symbol::name), &section[1..]) {
                (None, _) => list.required = names::distinct_variables(section)?,
                (Some("&OPTIONAL"), _) if stage < 1 => (stage, list.optional) = (1, optionals(false)?),
                (Some("&REST" | "&BODY"), [name]) if stage < 2 => {
                    (stage, list.rest) = (2, Some(names::variable(name)?))
                }
                (Some("&KEY"), _) if stage < 3 => (stage, list.keys) = (3, Some(optionals(true)?)),
                (Some("&ALLOW-OTHER-KEYS"), []) if stage == 3 => (stage, list.other_keys) = (4, true),
                _ => illegal!("{} is out of place in the parameter list {}", section[0], brief(form)),
            }
        }
        names::variables(&Value::list(list.variables().into_iter().map(Value::from)))?;
        Ok(list)
    }

    /// All the variables that the list binds.
    pub fn variables(&self) -> Vec<Symbol> {
        let optionals = self.optional.iter().chain(self.keys.iter().flatten());
        let optionals = optionals.flat_map(|optional| [Some(optional.name), optional.supplied]);
        self.required.iter().copied().chain([self.whole, self.rest].into_iter().chain(optionals).flatten()).collect()
    }

    /// The value of each variable in a call.
    pub fn bind(&self, call: &Value) -> Result<Vec<(Symbol, Value)>> {
        let mut bindings: Vec<(Symbol, Value)> = self.whole.map(|name| (name, call.clone())).into_iter().collect();
        let mut args = call.cdr();
        for &name in &self.required {
            let Some((first, rest)) = args.as_cons() else {
                illegal!("{} gives the macro no argument for {name}", brief(call));
            };
            bindings.push((name, first.clone()));
            args = rest;
        }
        for optional in &self.optional {
            optional.bind(args.as_cons().map(|pair| pair.0), &mut bindings);
            args = args.cdr();
        }
        bindings.extend(self.rest.map(|name| (name, args.clone())));
        match &self.keys {
            Some(keys) => self.bind_keys(keys, call, args, &mut bindings)?,
            None if self.rest.is_none() && !args.is_nil() => illegal!("{} has too many arguments", brief(call)),
            None => {}
        }
        Ok(bindings)
    }

    fn bind_keys(
        &self,
        keys: &[Optional],
        call: &Value,
        args: &Value,
        bindings: &mut Vec<(Symbol, Value)>,
    ) -> Result<()> {
        let pairs = keyword_pairs(args)?;
        let given = |keyword| pairs.iter().filter(move |pair| pair.0 == keyword).map(|pair| pair.1);
        for key in keys {
            if given(key.keyword).count() > 1 {
                illegal!("{} is given twice in {}", key.keyword, brief(call));
            }
            key.bind(given(key.keyword).next(), bindings);
        }
        let permission = sym!(":ALLOW-OTHER-KEYS");
        let lenient = self.other_keys || given(permission).next().is_some_and(|value| !value.is_nil());
        match pairs.iter().find(|pair| pair.0 != permission && keys.iter().all(|key| key.keyword != pair.0)) {
            Some(&(key, _)) if !lenient => {
                let wanted = Wanted::Word(keys.iter().map(|key| key.keyword.name()).collect());
                Err(fault!("{} has no keyword argument {key}", call.car()).for_want_of(&key.into(), wanted))
            }
            _ => Ok(()),
        }
    }
}
