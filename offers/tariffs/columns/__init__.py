"""What a column of call records holds, judged by its header and by its cells."""
