"""The network at run time: its vocabulary and its decoder."""
