"""Pictures of yards and schedules. Each module imports only the drawing library that it needs."""
