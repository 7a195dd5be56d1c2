"""The analyses beside the verdict, each in a module of its own."""
