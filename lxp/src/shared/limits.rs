//! Reads the table of `setlimits` and `opts.limits`.

use perilune::{Error, FromLua, Kind, Result, Slot, Value};
use perilune_xml::Limits;

/// A number that is not negative. `false` is no limit.
#[derive(Clone, Copy, Debug)]
struct Limit(f64);

impl<'l> FromLua<'l> for Limit {
    const SLOT: Slot<Self> = Slot::RELEASED;
    const LUA_TYPE: &'static str = "(number|false)";

    fn from_lua(value: Value<'l>) -> Result<Self> {
        match value.kind() {
            Kind::Boolean if !value.is_truthy() => Ok(Limit(f64::INFINITY)),
            Kind::Number => match value.to()? {
                number @ 0.0.. => Ok(Limit(number)),
                _ => Err(Error::conversion("a limit is 0 or more, or false for none")),
            },
            _ => Err(Error::expected("number or false", value)),
        }
    }
}

/// The limits that a table names. The others stay as they are.
///
/// @class lxp.Limits
#[derive(Clone, Copy, Debug, Default, FromLua)]
#[lua(deny_unknown)]
pub struct LimitChanges {
    depth: Option<Limit>,
    attributes: Option<Limit>,
    token: Option<Limit>,
    nesting: Option<Limit>,
    amplification: Option<Limit>,
    amplification_threshold: Option<Limit>,
}

impl LimitChanges {
    pub fn apply(&self, limits: &mut Limits) {
        // The casts saturate, so that no limit becomes the largest one.
        for (change, limit) in [
            (self.depth, &mut limits.depth),
            (self.attributes, &mut limits.attributes),
            (self.token, &mut limits.token),
            (self.nesting, &mut limits.nesting),
        ] {
            if let Some(Limit(number)) = change {
                *limit = number as usize;
            }
        }
        if let Some(Limit(factor)) = self.amplification {
            limits.amplification = factor;
        }
        if let Some(Limit(size)) = self.amplification_threshold {
            limits.amplification_threshold = size as u64;
        }
    }
}
