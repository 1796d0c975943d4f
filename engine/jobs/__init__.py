"""Work on many rows or many specs: batches, validation, upkeep and the self-test."""
