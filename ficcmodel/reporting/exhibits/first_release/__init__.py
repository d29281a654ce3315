"""Exhibits that only the notebooks of the first release call."""
