"""The interface of the Shortlist ids: a few choices for each decision."""
