"""What a species' life history implies."""
