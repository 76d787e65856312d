"""The processes that compute, and their jobs."""
