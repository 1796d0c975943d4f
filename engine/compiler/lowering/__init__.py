"""Phase 3: the typed trees as steps, sources and correlations."""
