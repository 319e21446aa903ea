"""Works through a folder of peak files, again and again, as from cron."""
