//! Expected arrival times and best routing policies over random edges.
