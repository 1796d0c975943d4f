"""Phase 1: which names each file has, what they refer to, and the order of the equations."""
