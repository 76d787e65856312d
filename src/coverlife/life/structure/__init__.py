"""The member, its materials and its exposure, which every stage reads."""
