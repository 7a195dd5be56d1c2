"""The state of the work in a viewer. It knows no Qt, and outlives the dock that shows it."""
