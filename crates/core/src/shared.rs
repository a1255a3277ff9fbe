//! Arrays and texts that never change, whether they were computed or lie in a mapped file.

use std::fmt;
use std::ops::{Deref, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use bytemuck::Pod;
use yoke::Yoke;

use crate::buffer::Buffer;

/// What keeps the bytes alive.
pub trait Owner: AsRef<[u8]> + Send + Sync + RefUnwindSafe + UnwindSafe + 'static {}

impl<T: AsRef<[u8]> + Send + Sync + RefUnwindSafe + UnwindSafe + 'static> Owner for T {}

/// A slice or a `str` that is as quick to read as a reference, and as quick to clone as an `Arc`.
pub struct Shared<T: ?Sized + 'static>(Yoke<&'static T, Arc<dyn Owner>>);

impl Shared<[u8]> {
    /// All bytes of `owner`.
    pub fn new(owner: impl Owner) -> Self {
        let owner: Arc<dyn Owner> = Arc::new(owner);
        Self(Yoke::attach_to_cart(owner, |owner| owner.as_ref()))
    }

    /// The bytes in `range`, if there are so many.
    pub fn part(&self, range: Range<usize>) -> Option<Self> {
        self.0.try_map_project_cloned(|&bytes, _| bytes.get(range).ok_or(())).ok().map(Self)
    }

    /// The same bytes as numbers, if their place and their length suit those.
    pub fn cast<T: Pod>(self) -> Option<Shared<[T]>> {
        self.0.try_map_project(|bytes, _| bytemuck::try_cast_slice(bytes)).ok().map(Shared)
    }

    /// The same bytes as text, if they are UTF-8.
    pub(crate) fn into_text(self) -> Option<Shared<str>> {
        self.0.try_map_project(|bytes, _| str::from_utf8(bytes)).ok().map(Shared)
    }
}

impl<T: Pod> From<Buffer<T>> for Shared<[T]>
where
    Buffer<T>: Owner,
{
    fn from(items: Buffer<T>) -> Self {
        Shared::new(items).cast().expect("the bytes are those of the items")
    }
}

impl<T: Pod> From<Vec<T>> for Shared<[T]>
where
    Buffer<T>: Owner,
{
    fn from(items: Vec<T>) -> Self {
        Buffer::from(items).into()
    }
}

impl From<String> for Shared<str> {
    fn from(text: String) -> Self {
        Shared::new(text).into_text().expect("the bytes are those of a text")
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.get()
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized + PartialEq> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: ?Sized + Eq> Eq for Shared<T> {}

impl<T: ?Sized + fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
