"""An owner's table of members: its layout, and its rows in batches."""
