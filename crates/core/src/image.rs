//! [`Cascades`] and their [`Occurrences`] as the bytes that they have in memory, to be used where they lie in a file.

use std::sync::Arc;

use bytemuck::{Pod, cast_slice};
use serde::{Deserialize, Serialize};

use crate::allowed::AllowedPairs;
use crate::memo::{Memo, Stored};
use crate::occurrences::Index;
use crate::shared::Shared;
use crate::strings::Strings;
use crate::{Cascades, Names, Occurrences, Repeats, Report};

/// All that is not in the arrays of an image.
///
/// An image suits only the release and the kind of processor that made it, and the caller has to guard it against
/// damage: its numbers are not looked at again.
#[derive(Debug, Serialize, Deserialize)]
pub struct Outline {
    report: Report,
    repeats: Repeats,
    allowed: AllowedPairs,
    fingerprint: u128,
    /// The names of the last arrays.
    extras: Vec<String>,
}

impl Outline {
    /// The image of `cascades`, whose `occurrences` and `fingerprint` are given, with `extras` for
    /// [`Cascades::stored`].
    pub fn of<'a>(
        cascades: &'a Cascades,
        occurrences: &'a Occurrences,
        fingerprint: u128,
        extras: &'a [(String, Vec<u8>)],
    ) -> (Self, Vec<&'a [u8]>) {
        let Cascades { names: Names(names), labels, report, repeats, allowed, .. } = cascades;
        let index = &occurrences.0;
        let mut arrays = vec![
            names.text.as_bytes(),
            cast_slice(&names.ends),
            labels.text.as_bytes(),
            cast_slice(&labels.ends),
            cast_slice(&cascades.bounds),
            cast_slice(&cascades.nodes),
            cast_slice(&cascades.times),
            cast_slice(&cascades.ends),
            cast_slice(&index.bounds),
            cast_slice(&index.cascades),
            cast_slice(&index.earlier),
            cast_slice(&index.times),
        ];
        arrays.extend(extras.iter().map(|(_, bytes)| &bytes[..]));
        let extras = extras.iter().map(|(name, _)| name.clone()).collect();
        (Self { report: *report, repeats: *repeats, allowed: allowed.clone(), fingerprint, extras }, arrays)
    }

    /// The cascades in `arrays`, each of which must start at a multiple of 8 bytes. They are not yet
    /// [restricted](Cascades::restrict), and know their fingerprint once they are restricted as before.
    pub fn cascades(self, arrays: impl IntoIterator<Item = Shared<[u8]>>) -> Option<Cascades> {
        let Self { report, repeats, allowed, fingerprint, extras } = self;
        let mut arrays = arrays.into_iter();
        let mut next = || arrays.next();
        let mut strings = || Some(Strings { text: next()?.into_text()?, ends: next()?.cast()? });
        let (names, labels) = (Names(Arc::new(strings()?)), strings()?);
        let (bounds, nodes, times, ends) =
            (next()?.cast()?, next()?.cast()?, next()?.cast()?, next()?.cast()?);
        let index = Index {
            bounds: next()?.cast()?,
            cascades: next()?.cast()?,
            earlier: next()?.cast()?,
            times: next()?.cast()?,
        };
        let extras = extras.into_iter().zip(arrays).collect();
        let memo = Memo::of(Stored { index: Arc::new(index), allowed, fingerprint, extras });
        let allowed = AllowedPairs::default();
        Some(Cascades { names, labels, bounds, nodes, times, ends, report, allowed, repeats, memo })
    }
}

impl Cascades {
    /// The array that was derived from these events and put into their image under `name`, if they came from one.
    #[doc(hidden)]
    pub fn stored<T: Pod>(&self, name: &str) -> Option<Shared<[T]>> {
        self.memo.extra(name)?.cast()
    }
}
