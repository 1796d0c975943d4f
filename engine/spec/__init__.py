"""From text to a checked document, and from that to a model."""
