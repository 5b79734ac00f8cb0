"""What the user has chosen: validated settings, and their text, link and file forms."""
