//! The fourc command.
