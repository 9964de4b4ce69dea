//! Replays a capture through the interlock.
