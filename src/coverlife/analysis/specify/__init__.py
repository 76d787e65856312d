"""What must the concrete, or any one input, be to meet every target?"""
