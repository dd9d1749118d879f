//! Temporal graphs: contacts and intervals, journeys, connectivity, generators and files.
