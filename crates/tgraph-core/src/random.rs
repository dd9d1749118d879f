//! Seeded randomness that does not depend on the number of threads.

use rand::SeedableRng;
pub use rand_chacha::ChaCha8Rng as Stream;

/// The random stream of one unit of work. The same two numbers always give the same stream.
pub fn stream(seed: u64, unit_of_work: u64) -> Stream {
    let mut stream = Stream::seed_from_u64(seed);
    stream.set_stream(unit_of_work);
    stream
}
