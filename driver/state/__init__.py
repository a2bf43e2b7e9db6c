"""What makes a run safe to repeat: its lock, its directories, its journal, and the publishing of its result."""
