"""What both packages need, and users do not: notes, progress, memory, extras and pickles."""
