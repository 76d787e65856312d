"""The first stage: chloride travels to the bar."""
