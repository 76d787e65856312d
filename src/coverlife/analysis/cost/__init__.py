"""What does each variant cost over its life?"""
