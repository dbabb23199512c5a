"""Other tools' files, read into a model's JSON and written from a model."""
