//! Maximum matchings in temporal graphs whose vertices must rest between pairings.
