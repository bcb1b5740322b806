"""For teachers: making a variant of an exercise for each student, and marking the files that they hand back."""
