"""From what the user named to files that mappers can read: find them, decide their form, convert what must be."""
