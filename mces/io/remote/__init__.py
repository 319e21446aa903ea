"""Files on any file system that Hadoop knows."""
