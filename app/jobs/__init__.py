"""Background jobs.

The `fishmort_*` tables hold each job, its request and its result. DBOS holds only the queue of
their ids, and hands each to one worker at a time until that worker returns. A worker returns only
once the job is finished, so no job is lost.
"""
