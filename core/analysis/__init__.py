"""Linear, buckling and path-following analyses."""
