"""What the questions share: the plan, sampling, FORM and rare failures."""
