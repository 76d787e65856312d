"""What cover, or what year of repair, meets the targets?"""
