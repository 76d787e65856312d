"""What to do in which year, with the money that there is."""
