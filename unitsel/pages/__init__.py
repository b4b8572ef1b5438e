"""What the HTML pages share: a style, a player and plots. Every page opens from disk, offline."""
