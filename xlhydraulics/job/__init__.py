"""The job: its model, its checks, and its readers and writers."""
