"""Reading and writing: tables, frequency tables, raw records and saved work.

Reading goes through three packages, and each imports only from those before it.

    grid/     bytes become a grid of cells
    layout/   rules give each row and column of the grid a role; they are listed in layout/phases.py
    table/    the table is built from the roles, with no guessing
"""
