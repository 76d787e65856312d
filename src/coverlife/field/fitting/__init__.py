"""From readings to fitted profiles and distributions."""
