"""The REST API for studies, panels and answers."""
