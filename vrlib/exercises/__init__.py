"""Exercises that check themselves: the checker, then one module per lesson.

A lesson imports its own module, as in `from vrlib.exercises import antithetics as check`.
"""
