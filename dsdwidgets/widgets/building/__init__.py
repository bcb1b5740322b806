"""What views are built from: layout, HTML, callbacks, background work, and widgets that run a script."""
