"""The recommended forecast. docs/recommended.md gives the reason for each choice in it."""
