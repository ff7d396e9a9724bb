//! The count of one computation's operations and memory.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Options;
use super::memory::Claim;
use crate::Result;

/// Reports work to the race and memory to the limit. Its memory is given back when it is dropped.
pub(crate) struct Meter<'a> {
    options: &'a Options,
    /// The estimated nanoseconds of one operation.
    cost: u64,
    memory: Mutex<Memory>,
}

struct Memory {
    bytes: usize,
    claim: Claim,
}

impl<'a> Meter<'a> {
    pub fn new(options: &'a Options, cost: u64) -> Self {
        Self {
            options,
            cost,
            memory: Mutex::new(Memory {
                bytes: 0,
                claim: options.claim(),
            }),
        }
    }

    pub fn options(&self) -> &'a Options {
        self.options
    }

    /// The estimated nanoseconds of so many operations.
    pub fn work(&self, operations: usize) -> u64 {
        operations as u64 * self.cost
    }

    /// Only the thread that drives the computation may call this.
    pub fn spend(&self, operations: usize) -> Result<()> {
        self.options.spend(self.work(operations))
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn reserve(&self, bytes: usize) -> Result<()> {
        let Memory {
            bytes: total,
            claim,
        } = &mut *self.memory();
        *total += bytes;
        claim.resize(*total)
    }

    pub fn release(&self, bytes: usize) {
        let mut memory = self.memory();
        memory.bytes = memory.bytes.saturating_sub(bytes);
    }
}
