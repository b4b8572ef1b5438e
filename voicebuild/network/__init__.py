"""Training the network that refines the F0 and duration models."""
