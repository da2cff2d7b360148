"""The methods that know only the thesis's yards, which have rules 1 to 10.

They hold our best results there. This family is finished and takes no new rules: those go into `general`.
"""
