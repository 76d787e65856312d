"""The form, which edits a case's text."""
