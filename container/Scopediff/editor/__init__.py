"""Asking Sublime about scopes, syntaxes and tests, without its silent failures."""
