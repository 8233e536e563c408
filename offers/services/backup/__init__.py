"""A backup is a ZIP file of the tables as JSON lines, the documents, and a list of checksums.

It names the migrations that its tables had. Restoring builds those tables, fills them and migrates
on, so a backup opens on either database and in any later version.
"""
