"""One algorithm a file: its jobs, its loop and its stop rule."""
