"""What dashboards, downloads and the terminal show of a result. Nothing here imports Django."""
