"""What the committee paper and the validation report draw from a finished validation."""
