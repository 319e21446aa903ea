"""A result's folder, tables and pages."""
