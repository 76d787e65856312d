"""How does the answer change with an input?"""
