"""Validate the validator: planted defects that it must find, and sound models that it must pass."""
