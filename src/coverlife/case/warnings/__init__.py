"""What is doubtful in a case, before anything is computed."""
