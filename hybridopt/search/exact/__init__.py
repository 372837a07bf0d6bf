"""What the searches without noise share: those with no wear, and by quadrature."""
