"""Light measures of audio, which reading a corpus, aligning it and recording it all need."""
