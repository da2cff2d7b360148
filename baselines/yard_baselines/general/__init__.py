"""The methods that know every rule, because they drive the engine itself. A new rule is added here."""
