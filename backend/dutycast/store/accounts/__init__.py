"""Accounts, their credentials and the audit trail."""
