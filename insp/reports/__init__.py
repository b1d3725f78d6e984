"""What people and CI systems read: text, JSON, JUnit XML, pictures and the HTML page."""
