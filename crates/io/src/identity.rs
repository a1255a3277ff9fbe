//! Tells whether a file still has the content that it had, without parsing it.

use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

/// File systems round the time of a change by up to this much, so a second change may come with the same time.
const COARSEST_CLOCK: Duration = Duration::from_secs(2);

/// A regular file, as it was at one moment.
#[derive(Debug, Clone)]
pub struct Sighting {
    path: PathBuf,
    stamp: Stamp,
}

/// What the system knows of a file.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Stamp {
    length: u64,
    modified: Option<Duration>,
    /// The inode and the time of its last change, which no program can set back. Only Unix has them.
    inode: Option<(u64, Duration)>,
}

/// The content of a file, in brief.
#[derive(Debug, Serialize, Deserialize)]
pub struct Identity {
    hash: u128,
    stamp: Stamp,
    /// Whether any later change would show in the stamp.
    is_stamp_enough: bool,
}

impl Sighting {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let stamp = Stamp::of(&fs::metadata(path).ok().filter(Metadata::is_file)?);
        Some(Self { path: std::path::absolute(path).ok()?, stamp })
    }

    /// The identity of the file, unless it has changed since it was seen.
    pub fn identity(&self) -> Option<Identity> {
        let (now, stamp) = (SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(), self.stamp);
        let is_stamp_enough = stamp.inode.is_some_and(|(_, changed)| changed + COARSEST_CLOCK < now);
        let hash = self.hash()?;
        (Self::of(&self.path)?.stamp == stamp).then_some(Identity { hash, stamp, is_stamp_enough })
    }

    /// Whether the file has the content of `identity`. A copy is read to find out, and the untouched original is not.
    pub fn has(&self, identity: &Identity) -> bool {
        identity.is_stamp_enough && self.stamp == identity.stamp
            || self.stamp.length == identity.stamp.length && self.hash() == Some(identity.hash)
    }

    fn hash(&self) -> Option<u128> {
        let (mut file, mut hash, mut chunk) = (File::open(&self.path).ok()?, Xxh3::new(), vec![0; 256 << 10]);
        while let count @ 1.. = file.read(&mut chunk).ok()? {
            hash.update(&chunk[..count]);
        }
        Some(hash.digest128())
    }
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        let inode = cfg_select! {
            unix => {{
                use std::os::unix::fs::MetadataExt;

                let seconds = u64::try_from(metadata.ctime()).ok();
                seconds.map(|seconds| (metadata.ino(), Duration::new(seconds, metadata.ctime_nsec() as u32)))
            }}
            _ => None,
        };
        let modified =
            metadata.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
        Self { length: metadata.len(), modified, inode }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_has_the_identity_and_a_change_with_the_old_length_and_time_has_not() {
        let folder = tempfile::tempdir().unwrap();
        let [original, copy] = ["original", "copy"].map(|name| folder.path().join(name));
        [&original, &copy].into_iter().for_each(|path| fs::write(path, "1,a,0").unwrap());
        let seen = Sighting::of(&original).unwrap();
        let (identity, time) =
            (seen.identity().unwrap(), fs::metadata(&original).unwrap().modified().unwrap());
        assert!(seen.has(&identity) && Sighting::of(&copy).unwrap().has(&identity));

        fs::write(&original, "1,b,0").unwrap();
        File::options().write(true).open(&original).unwrap().set_modified(time).unwrap();
        assert!(!Sighting::of(&original).unwrap().has(&identity));
        fs::write(&original, "1,bb,0").unwrap();
        assert!(seen.identity().is_none());
    }
}
