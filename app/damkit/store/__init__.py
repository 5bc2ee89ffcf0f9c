"""What damkit keeps: the inventory of units, the journal, history, backups and logs."""
