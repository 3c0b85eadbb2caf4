"""Results as figures, web pages, CSV and workbooks. Everything here reads a `Result` alone."""
