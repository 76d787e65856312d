"""The workbench in the browser: edit a case, call an analysis, show the result."""
