"""What every layer needs: errors, limits, labels, symbols, exact numbers and progress."""
