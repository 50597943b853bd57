"""Fits the network that tells a song's lead, bass, percussion and rest apart. See ../fit_parts.py."""
