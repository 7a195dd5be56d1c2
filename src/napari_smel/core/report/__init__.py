"""Every analysis of a sweep gathered in a Report, and that report as JSON and in sentences."""
