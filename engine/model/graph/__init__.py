"""The numerics of the equations: values, derivatives and roots. Nothing here knows a unit."""
