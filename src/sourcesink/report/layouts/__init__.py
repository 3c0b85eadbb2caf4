"""What each command's report shows. A file holds one subject: its figures, then its sections."""
