"""How long does the member last, and how surely?"""
