"""The one reader and the one writer of spreadsheets. Nothing here imports Django."""
