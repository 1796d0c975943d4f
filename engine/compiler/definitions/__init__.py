"""Phase 2: what each name is, as a typed tree whose units have been checked."""
