"""The fourth stage: the member sags."""
