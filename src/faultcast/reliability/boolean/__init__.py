"""What block diagrams and fault trees share: decision diagrams, and what follows from them."""
