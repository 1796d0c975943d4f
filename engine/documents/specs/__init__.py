"""From YAML to a checked description of each spec file. Nothing is computed here."""
