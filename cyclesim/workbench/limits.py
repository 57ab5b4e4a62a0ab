"""How much the workbench takes on. The command line has far higher limits."""

MAX_CASES = 10_000
MAX_UPLOAD_BYTES = 5_000_000  # of all dropped files together
MAX_UPLOADS = 20
MAX_REQUEST_BYTES = 9_000_000  # those in base 64, and the largest scenario
MAX_WORKERS = 4
