"""What do the observations tell of the inputs?"""
