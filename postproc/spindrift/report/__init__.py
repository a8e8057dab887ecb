"""The page that `spindrift report` writes."""
from .page import render

__all__ = ["render"]
