"""Which mechanical changes to a program go unnoticed."""
