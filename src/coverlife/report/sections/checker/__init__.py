"""The checker's part of a report: inputs, models, accuracy and workings."""
