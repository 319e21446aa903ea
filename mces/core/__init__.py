"""What every layer needs: sequences, matrices, coordinates, options and progress."""
