"""A view's life in a notebook: its cell's output, its saved picture, and its suspension once no cell shows it."""
