//! Channel gains, their units, and the files that hold them.
