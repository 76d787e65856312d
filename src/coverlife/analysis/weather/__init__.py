"""What is the site's weather?"""
