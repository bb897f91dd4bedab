"""The first bytes of each kind of workbook. An xlsx and an ods are both zip archives."""

XLS, ZIP = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", b"PK\x03\x04"
