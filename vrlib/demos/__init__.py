"""Live demos: one shared panel, then one module per lesson.

A lesson imports its own module, as in `from vrlib.demos import antithetics as demos`.
"""
