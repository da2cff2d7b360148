"""What everything else stands on: errors, limits, checked arguments and files."""
