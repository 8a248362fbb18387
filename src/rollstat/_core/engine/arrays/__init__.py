"""Options, scratch memory, and the reading of arrays of any type and layout."""
