"""How much the workbench takes on. The command line takes more."""

MOST_CASE_BYTES = 200_000  # even with every character escaped, it fits a message to the server
MOST_UPLOAD_BYTES = 10_000_000
MOST_UPLOADS = 32
MOST_VARIANTS = 50
MOST_CORES = 500
MOST_SECONDS = 300.0
MOST_WORKERS = 4
