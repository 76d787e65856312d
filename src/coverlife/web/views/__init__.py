"""What a tab shows beside the form."""
