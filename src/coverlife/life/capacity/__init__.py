"""The last stage: the member loses strength."""
