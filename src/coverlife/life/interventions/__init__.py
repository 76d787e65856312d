"""What is done to a member at some age: coating, patching, overlay, protection and extraction."""
