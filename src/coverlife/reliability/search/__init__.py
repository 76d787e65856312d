"""The search for design points, on which FORM and SORM rest."""
