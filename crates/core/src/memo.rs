//! What has been derived from the events of [`Cascades`](crate::Cascades), so that it is not derived again.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::allowed::AllowedPairs;
use crate::occurrences::Index;
use crate::shared::Shared;

/// Clones share it. It takes no part in comparisons.
#[derive(Debug, Clone, Default)]
pub(crate) struct Memo {
    /// The index of occurrences, for as long as anybody uses it.
    in_use: Arc<Mutex<Weak<Index>>>,
    stored: Option<Arc<Stored>>,
}

/// What came with the events from an [image](crate::internal::Outline).
#[derive(Debug)]
pub(crate) struct Stored {
    /// It keeps the index in use.
    pub(crate) index: Arc<Index>,
    /// The fingerprint holds under these pairs.
    pub(crate) allowed: AllowedPairs,
    pub(crate) fingerprint: u128,
    /// Further arrays, each under a name.
    pub(crate) extras: Vec<(String, Shared<[u8]>)>,
}

impl Memo {
    pub(crate) fn of(stored: Stored) -> Self {
        Self { in_use: Arc::new(Mutex::new(Arc::downgrade(&stored.index))), stored: Some(Arc::new(stored)) }
    }

    pub(crate) fn fingerprint(&self, allowed: &AllowedPairs) -> Option<u128> {
        self.stored.as_ref().filter(|stored| stored.allowed == *allowed).map(|stored| stored.fingerprint)
    }

    pub(crate) fn extra(&self, name: &str) -> Option<Shared<[u8]>> {
        self.stored.as_ref()?.extras.iter().find(|(known, _)| known == name).map(|(_, bytes)| bytes.clone())
    }

    /// The index that is in use, or else a new one. `build` runs without the lock, since a thread that waits in
    /// rayon takes up other work, which may ask again.
    pub(crate) fn index(&self, build: impl FnOnce() -> Index) -> Arc<Index> {
        let in_use = || self.in_use.lock().unwrap_or_else(PoisonError::into_inner);
        let known = in_use().upgrade();
        known.unwrap_or_else(|| {
            let index = Arc::new(build());
            *in_use() = Arc::downgrade(&index);
            index
        })
    }
}

impl PartialEq for Memo {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
