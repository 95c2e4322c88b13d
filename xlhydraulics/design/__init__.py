"""What uses the solver: the calculation with its review, the remote-area search, sizing and layouts."""
