"""Results as people read them: sentences, tables, waveforms, pictures, and the files for them."""
