//! Heavy work on a worker thread, with reports of progress.

#![forbid(unsafe_code)]

pub use checksum::MODULE;

/// Checksums that leave Lua's thread free.
#[perilune::module]
mod checksum {
    use perilune::wait::AsyncCallback;
    use perilune::{Bytes, Result};

    /// The Adler-32 of `data`. `progress` is told how many bytes are done.
    #[function(blocking)]
    fn adler32(data: Bytes, progress: Option<AsyncCallback>) -> Result<u32> {
        const MODULUS: u32 = 65_521;
        let (mut sum, mut sums, mut done) = (1, 0, 0);
        for chunk in data.0.chunks(1 << 16) {
            for &byte in chunk {
                sum = (sum + u32::from(byte)) % MODULUS;
                sums = (sums + sum) % MODULUS;
            }
            done += chunk.len();
            if let Some(progress) = &progress {
                progress.send(done)?;
            }
        }
        Ok(sums << 16 | sum)
    }
}
