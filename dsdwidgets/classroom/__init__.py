"""The teacher's kit: a variant of an exercise for each student, and marking what comes back."""
