//! `Debug` for generated types. Calls to these are smaller than derived code, and print less.

use core::fmt::{Debug, Formatter, Result};

use super::guard::{guard, is_far_down};

/// Writes `Name { field: value, … }`.
pub fn record(f: &mut Formatter<'_>, name: &str, fields: &[(&str, &dyn Debug)]) -> Result {
    let record = DebugRecord { name, fields };
    // Each write passes through one call for each level of indentation, and no guard can be put
    // among those. Far down, the rest goes on one line.
    guard(|| {
        if f.alternate() && is_far_down() {
            write!(f, "{record:?}")
        } else {
            record.fmt(f)
        }
    })
}

/// Writes `Name(value)`, with no line of its own for the value.
pub fn wrapper(f: &mut Formatter<'_>, name: &str, value: &dyn Debug) -> Result {
    write!(f, "{name}(")?;
    value.fmt(f)?;
    f.write_str(")")
}

struct DebugRecord<'r> {
    name: &'r str,
    fields: &'r [(&'r str, &'r dyn Debug)],
}

impl Debug for DebugRecord<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let mut record = f.debug_struct(self.name);
        for (name, value) in self.fields {
            record.field(name, value);
        }
        record.finish()
    }
}
