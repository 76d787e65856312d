"""The other way in which corrosion starts: carbonation reaches the bar."""
