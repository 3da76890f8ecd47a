"""Errors, input checks, progress reports and files: what every layer needs."""
