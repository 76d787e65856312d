"""The framework that joins tables into a chain of events. It knows no model."""
