"""From a spec to a model that can be evaluated. `phases` has the order of the work."""
