"""Statistics, and their distributions without listing words. This part knows letters, not sets."""

# Importing the definitions gives them their names.
from . import named

__all__ = ["named"]
