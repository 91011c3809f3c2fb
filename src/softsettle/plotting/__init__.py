"""The page, its style, and the pictures that several reports share."""
