"""The results of the Frame set tab."""
