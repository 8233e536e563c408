"""All arithmetic of an evaluation. Knows nothing of Django and does no I/O.

Wording (`sentences`, `verdicts`, `wording`) imports the results, and not the reverse. The one
exception is public properties such as `Finding.message`, which import their wording when called.
"""
