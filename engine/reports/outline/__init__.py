"""What a report says. The formats only lay it out."""
