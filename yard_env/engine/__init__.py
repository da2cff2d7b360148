"""The one compiled engine behind every environment. Private: it may change in any release."""
