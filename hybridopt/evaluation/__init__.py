"""The oracle: quadrature, marginal and simulation, behind one protocol."""
