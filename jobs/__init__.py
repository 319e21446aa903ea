"""The mrjob jobs. Each is a few lines around a stage, and is also run as a script."""
