"""The regions of the page: header, banner, sidebar and help."""
