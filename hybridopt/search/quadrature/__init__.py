"""The search where quadrature values plans exactly."""
