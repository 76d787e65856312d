"""The server, and who may talk to it."""
