# Leaves of the first-level operations.
