//! Program generators, differential runs, a reducer and a case runner for fourc.
