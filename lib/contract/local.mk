# Files of lib/contract/.
