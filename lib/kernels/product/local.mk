# Leaves of contractions.
