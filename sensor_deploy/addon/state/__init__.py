"""What is worked out about each scene, and the handlers that keep it up to date."""
