//! The memory of a computation, accounted for before it is taken.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::{Error, Result};

/// Claims grow in steps of this much at least, so that most checks touch nothing shared.
const STEP: u64 = 1 << 16;

/// What all parts of a computation hold together.
pub(crate) struct Ledger {
    pub limit: u64,
    held: AtomicU64,
}

impl Ledger {
    pub fn new(limit: u64) -> Self {
        Self {
            limit,
            held: AtomicU64::new(0),
        }
    }
}

/// One part's share, which is given back when it is dropped.
pub(crate) struct Claim {
    ledger: Option<Arc<Ledger>>,
    bytes: u64,
}

impl Claim {
    pub fn new(ledger: Option<Arc<Ledger>>) -> Self {
        Self { ledger, bytes: 0 }
    }

    /// Declares that this part is about to hold so many bytes.
    #[inline]
    pub fn resize(&mut self, bytes: usize) -> Result<()> {
        let bytes = bytes as u64;
        if self.ledger.is_none() || bytes <= self.bytes && self.bytes <= 2 * (bytes + STEP) {
            return Ok(());
        }
        self.change(bytes.saturating_add(bytes / 16 + STEP))
    }

    fn change(&mut self, bytes: u64) -> Result<()> {
        let Some(ledger) = &self.ledger else {
            return Ok(());
        };
        let total = |held: u64| {
            (held - self.bytes)
                .checked_add(bytes)
                .filter(|&total| total <= ledger.limit || bytes < self.bytes)
        };
        let refusal = |_| Error::OutOfMemory {
            limit: ledger.limit,
        };
        ledger
            .held
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, total)
            .map_err(refusal)?;
        self.bytes = bytes;
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(ledger) = &self.ledger {
            ledger.held.fetch_sub(self.bytes, Ordering::Relaxed);
        }
    }
}
