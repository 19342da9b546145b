# Tests of command.
