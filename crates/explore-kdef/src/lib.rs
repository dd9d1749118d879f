//! Visit every vertex of a temporal graph soonest while edges fail.
