"""Reading and writing: tables, frequency tables, microdata and saved work."""
