//! Random streams, each derived from one seed and from what it is for.

use rand_xoshiro::rand_core::SeedableRng;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The generator behind every random draw.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// A seed for `purpose` that is independent of the seeds for all other purposes.
pub fn derive_seed(seed: u64, purpose: &str) -> u64 {
    xxh3_64_with_seed(purpose.as_bytes(), seed)
}

/// The stream for item `index` of `purpose`. One stream per item makes a result independent of threads.
pub fn stream(seed: u64, purpose: &str, index: u64) -> Stream {
    Stream::seed_from_u64(xxh3_64_with_seed(&index.to_le_bytes(), derive_seed(seed, purpose)))
}
