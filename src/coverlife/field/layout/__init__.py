"""What a table's layout is, and the words, blocks and facts that it is made of."""
