"""Phase 4: where a spec has a second meaning, ask, and give the number for each."""
