"""New cases for a user to edit."""
