"""The cause, effect and remedy of each kind of finding."""
