"""Train the network and export it."""
