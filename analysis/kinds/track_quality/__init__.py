"""Track geometry below its maintenance limit, against how often it is measured."""
