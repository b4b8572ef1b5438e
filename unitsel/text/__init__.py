"""Text to sentences, words, syllables, phones and contexts. One folder a language."""
