"""From a section to elements."""
