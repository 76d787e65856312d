"""From a sheet's words and values to a proposed layout."""
