"""From a layout to cores and covers."""
