//! What a basis tells of its ideal: the Hilbert series and the initial ideal.

pub(crate) mod hilbert;
mod initial;

pub use hilbert::HilbertSeries;
pub use initial::InitialIdeal;
