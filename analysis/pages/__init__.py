"""The pages for analyses and their results. Each kind adds its own editor."""
