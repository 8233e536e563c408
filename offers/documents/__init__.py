"""Reads a bid as it arrived: archives, e-mails, PDFs, Word files, workbooks and pictures."""
