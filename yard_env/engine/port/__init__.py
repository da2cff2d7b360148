"""The engine for any yard. Every rule beyond the thesis's is written here."""
