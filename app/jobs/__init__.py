"""Background jobs.

The `fishmort_*` tables hold each job, its parts, its request and its result. DBOS holds only the
queue of parts, and hands each to one worker at a time until that worker returns. Our rows are the
truth: a part that the queue has lost is queued again.
"""
