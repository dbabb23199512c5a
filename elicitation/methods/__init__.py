"""From ratings in words to numbers. Nothing here imports Django."""
