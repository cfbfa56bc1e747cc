"""Test a property on every partition in a range of sizes."""
