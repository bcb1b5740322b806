"""Lessons that go a step at a time, and the course that is written with them."""
