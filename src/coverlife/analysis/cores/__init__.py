"""What do the cores and the cover survey say?"""
