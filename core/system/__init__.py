"""Mesh, freedoms, assembly and factorisation."""
