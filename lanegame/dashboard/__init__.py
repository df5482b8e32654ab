"""The app: its shell, its tabs, and the links and files that keep their settings."""
