"""Exact statements about real roots. Inside this part, f lies in ZZ[t] and has no repeated root."""
