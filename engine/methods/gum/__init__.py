"""The GUM uncertainty framework (JCGM 100), on arrays: one evaluation is a batch of one row."""
