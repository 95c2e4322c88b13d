"""The edge with Excel: what the functions do with cells, the add-in, and the function reference."""
