"""What every layer needs: errors, checks of input, progress reports, files and names of types."""
