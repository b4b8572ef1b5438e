"""A page that shows why a sentence sounds as it does."""
