"""For a course: the terminal game, and the grading of submissions."""
