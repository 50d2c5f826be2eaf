"""Learn and tune the classical engines."""
