"""The monthly monitoring of a margin model: indicators, members, deficiencies, MBSD's floor and what has changed."""
