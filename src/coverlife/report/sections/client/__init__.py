"""The client's page of a report: the structure, the choice and the drawing."""
